#!/bin/sh
# Usage: build.sh WORK VERSION OUT
# Packs the files that `make install` has staged in WORK/debian/rvgd, into OUT.
set -eu
umask 022
here=$(realpath "$(dirname "$0")") version=$2 out=$(realpath "$3")
cd "$1"
root=debian/rvgd

cp "$here/control" debian
cat >debian/changelog <<TEXT
rvgd ($version) unstable; urgency=medium

  * Version $version.

 -- $(sed -n 's/^Maintainer: //p' debian/control)  $(date -R -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
TEXT
gzip -9n <debian/changelog >$root/usr/share/doc/rvgd/changelog.gz
gzip -9n $root/usr/share/man/man1/rvgd.1
install -D -m 644 "$here/rvgd.default" $root/etc/default/rvgd

library=$(echo $root/usr/lib/*/librvg.so.*)
strip --strip-unneeded --remove-section=.comment $root/usr/bin/rvgd "$library"
strip --strip-debug --remove-section=.comment $root/usr/lib/*/librvg.a

install -D -t $root/DEBIAN "$here/postinst" "$here/prerm" "$here/postrm"
echo /etc/default/rvgd >$root/DEBIAN/conffiles
echo 'activate-noawait ldconfig' >$root/DEBIAN/triggers
echo "librvg ${library##*.} rvgd (>= $version)" >$root/DEBIAN/shlibs
(cd $root && find lib usr -type f -exec md5sum {} + >DEBIAN/md5sums)
dpkg-shlibdeps $root/usr/bin/rvgd "$library"
dpkg-gencontrol -P$root
dpkg-deb --root-owner-group --build $root "$out"
