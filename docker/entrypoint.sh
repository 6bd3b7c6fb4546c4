#!/bin/sh
# Runs rvgd with a cache of its own. Replicas on one machine share the cache volume, and each locks
# a numbered folder in it: the freshest that is free, so that it inherits a predecessor's graphs.
set -eu

# rvgd inherits the lock, and holds it until it ends.
claim() {
    mkdir -p "${1%/*}"
    exec 9>"${1%/*}/lock"
    flock -n 9 && export RVGD_DB="$1"
}

# shellcheck disable=SC2045 # the names are ours, and have no spaces
for cache in $(ls -t /var/cache/rvgd/*/graphs.db 2>/dev/null); do
    [ -n "${RVGD_DB:-}" ] || claim "$cache" || true
done
slot=0
while [ -z "${RVGD_DB:-}" ]; do
    slot=$((slot + 1))
    claim /var/cache/rvgd/$slot/graphs.db || true
done
exec rvgd "$@"
