#!/bin/sh
# Prints the name of a Debian image to build on: the published one if the engine has it, else
# one made from this machine's Debian mirror, which needs root but no image registry.
set -eu

suite=bookworm
published=debian:$suite-slim
homemade=rvgd-base:$suite

for image in $published $homemade; do
    if docker image inspect "$image" >/dev/null 2>&1; then
        echo "$image"
        exit
    fi
done

# shellcheck disable=SC2016 # apt expands this, not the shell
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' "Codename: $suite" | head -n 1)
proxy=
eval "$(apt-config shell proxy Acquire::http::Proxy)"
proxy=${proxy:-${http_proxy:-}}

"$(dirname "$0")/../scripts/install-packages" debootstrap >&2
echo "The engine has no $published: making $homemade with debootstrap." >&2
root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"
case $mirror in
https:*) set -- --include=ca-certificates ;;
*) set -- ;;
esac
http_proxy=$proxy debootstrap --variant=minbase "$@" $suite "$root" ${mirror:+"$mirror"} >/dev/null

# As in Debian's slim images: no manuals, no translations, no services started by a package.
printf 'path-exclude /usr/share/%s/*\n' doc info locale man >"$root/etc/dpkg/dpkg.cfg.d/slim"
printf 'path-include /usr/share/doc/*/copyright\nforce-unsafe-io\n' >>"$root/etc/dpkg/dpkg.cfg.d/slim"
printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
chmod +x "$root/usr/sbin/policy-rc.d"
echo 'Acquire::Languages "none"; Dir::Cache::pkgcache ""; Dir::Cache::srcpkgcache "";' \
    >"$root/etc/apt/apt.conf.d/slim"
[ -z "$proxy" ] || echo "Acquire::http::Proxy \"$proxy\";" >"$root/etc/apt/apt.conf.d/proxy"
find "$root/usr/share/doc" -type f ! -name copyright -delete
for folder in usr/share/info usr/share/locale usr/share/man var/cache/apt var/lib/apt/lists; do
    find "$root/$folder" -type f -delete
done

tar -C "$root" -c . | docker import --change 'CMD ["bash"]' - $homemade >/dev/null
echo $homemade
