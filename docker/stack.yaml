# docker stack deploy -c docker/stack.yaml rvgd
# runs replicas on a swarm. docs/deployment.md says what to prepare.
version: "3.8"

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  stop_grace_period: 40s
  logging:
    driver: json-file
    options: {max-size: 20m, max-file: "5"}

services:
  rvgd:
    <<: *confined
    image: ${RVGD_IMAGE:-rvgd}
    environment:
      RVGD_SHUTDOWN_DELAY_MS: "2000"
      RVGD_TOKEN_FILE: /run/secrets/rvgd-token
    secrets: [rvgd-token]
    volumes:
      # A folder that every node mounts from one file server.
      - type: bind
        source: ${RVGD_SHARED:?name the shared environments folder}
        target: /var/lib/rvgd/environments
      - caches:/var/cache/rvgd
    # An update goes on to the next replica only when this one has its prebuilt graphs.
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/readyz"]
      interval: 2s
      timeout: 5s
      start_period: 10m
    deploy:
      replicas: ${RVGD_REPLICAS:-3}
      endpoint_mode: dnsrr
      update_config: {parallelism: 1, order: start-first, delay: 2s, failure_action: rollback}
      resources:
        limits: {memory: 3G}

  # One on each node, so that clients may use any node's address.
  proxy:
    <<: *confined
    image: ${RVGD_PROXY_IMAGE:-rvgd-proxy}
    # With no replica running, their name must not be looked up outside the engine.
    dns: [127.0.0.1]
    ports:
      - {target: 8080, published: 8080, mode: host}
    deploy:
      mode: global
      endpoint_mode: dnsrr

secrets:
  rvgd-token:
    external: true

volumes:
  caches:
