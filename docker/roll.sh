#!/bin/sh
# Usage: roll.sh COMPOSE-COMMAND...      docker/roll.sh docker compose
# Replaces the replicas by ones of the present image and settings, with no failed request: all the
# new ones start and get ready before the old ones stop, one by one. Compose alone stops them first.
set -eu
[ $# -gt 0 ] || { sed -n '2s/^# //p' "$0" >&2; exit 2; }

old=$("$@" ps -q rvgd)
[ -n "$old" ] || { echo "No replica is running." >&2; exit 1; }
count=$(echo "$old" | wc -l)
"$@" up -d --no-build --no-deps --no-recreate --scale rvgd=$((2 * count)) rvgd
new=$("$@" ps -q rvgd | grep -vF "$old")

for replica in $new; do
    if ! docker exec "$replica" timeout 600 sh -c \
        'until wget -q -O /dev/null http://127.0.0.1:8080/readyz 2>/dev/null; do sleep 0.2; done'; then
        docker logs --tail 5 "$replica" >&2
        echo "A new replica did not get ready, so the old ones stay." >&2
        echo "$new" | xargs docker rm -f >/dev/null
        exit 1
    fi
done
sleep 2 # the proxy looks for new replicas twice a second, and then checks them

for replica in $old; do
    docker stop "$replica" >/dev/null
    docker rm "$replica"
done
