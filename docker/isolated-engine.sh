#!/bin/sh
# Usage: isolated-engine.sh COMMAND...
# Runs the command beside a throwaway Docker engine that holds RVGD_IMAGE and RVGD_PROXY_IMAGE.
# A swarm's ports cannot all be bound to loopback, so both get a network with nothing else in it.
set -eu

if [ -z "${ENGINE_FOLDER:-}" ]; then
    ENGINE_FOLDER=$(mktemp -d)
    export ENGINE_FOLDER
    trap 'rm -rf --one-file-system "$ENGINE_FOLDER"' EXIT
    docker save -o "$ENGINE_FOLDER/images.tar" "$RVGD_IMAGE" "$RVGD_PROXY_IMAGE"
    docker info --format "{\"storage-driver\": \"{{.Driver}}\", \"data-root\": \"$ENGINE_FOLDER/data\"}" \
        >"$ENGINE_FOLDER/daemon.json"
    # Whatever is left running ends with the process namespace.
    unshare --net --mount --pid --fork --kill-child --mount-proc "$0" "$@"
    exit
fi

mount -t tmpfs none /run # hides the sockets of the machine's own engine
mount --make-rshared /
ip link set lo up
unset DOCKER_HOST
export DOCKER_CONTEXT=default
dockerd --config-file "$ENGINE_FOLDER/daemon.json" >"$ENGINE_FOLDER/log" 2>&1 &
if ! timeout 60 sh -c 'until docker info >/dev/null 2>&1; do sleep 0.5; done'; then
    tail "$ENGINE_FOLDER/log" >&2
    exit 1
fi
docker load --quiet -i "$ENGINE_FOLDER/images.tar"
"$@"
