#!/bin/sh
# Usage: assemble-root.sh ROOT VAR GDAL
# Gathers the image's files in ROOT, and in VAR those under /var that the daemon's user owns.
# GDAL is yes or no.
set -eu
root=$1 var=$2 gdal=$3

install -D build/rvgd "$root/usr/bin/rvgd"
install docker/entrypoint.sh "$root/usr/bin/entrypoint"
ln -s usr/bin "$root/bin"

tools="$(command -v busybox) $(command -v flock)"
data=
case $gdal in
no | false | 0 | '') ;;
yes | true | 1)
    scripts/install-packages gdal-bin
    tools="$tools $(command -v ogrinfo)"
    # The templates and projections that it reads, and the code pages of old files.
    data="/usr/share/gdal /usr/share/proj/proj.db $(echo /usr/lib/*/gconv)"
    ;;
*) echo "GDAL must be yes or no, not \"$gdal\"." >&2; exit 2 ;;
esac
# shellcheck disable=SC2086 # lists of paths
libraries=$(ldd build/rvgd $tools | grep -o '/[^ ]* (' | cut -d ' ' -f 1 | sort -u)
for tool in $tools; do install "$tool" "$root/usr/bin"; done
for library in $libraries; do install -D "$library" "$root$library"; done
for path in $data; do cp -r --parents "$path" "$root"; done
for applet in $(busybox --list); do
    [ -e "$root/usr/bin/$applet" ] || ln -s busybox "$root/usr/bin/$applet"
done

# Each file's licence, and its package's version where vulnerability scanners look for it.
mkdir -p "$root/var/lib/dpkg/status.d"
for file in $tools $libraries $data; do
    path=$(realpath "$file")
    package=$(dpkg-query -S "*${path#/usr}" | head -n 1 | cut -d : -f 1)
    dpkg-query -s "$package" >"$root/var/lib/dpkg/status.d/$package"
    install -D -m 644 "/usr/share/doc/$package/copyright" "$root/usr/share/doc/$package/copyright"
done
install -D -m 644 /etc/os-release "$root/etc/os-release"
echo 'rvgd:x:10001:10001::/var/lib/rvgd:/bin/false' >"$root/etc/passwd"
echo 'rvgd:x:10001:' >"$root/etc/group"

# Docker fills an empty volume from the image. The dot-file keeps deleted examples from returning.
mkdir -p "$var/cache/rvgd" "$var/lib/rvgd/environments"
install -m 644 examples/environments/*.json "$var/lib/rvgd/environments"
touch "$var/lib/rvgd/environments/.keep"
