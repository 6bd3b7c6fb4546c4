# `docker compose up` serves the examples on 127.0.0.1:8080, from two replicas behind a proxy.
# docs/deployment.md describes the variables.

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  # Longer than the shutdown delay and a request's default timeout together.
  stop_grace_period: 40s
  logging:
    driver: json-file
    options: {max-size: 20m, max-file: "5"}

services:
  rvgd:
    <<: *confined
    image: ${RVGD_IMAGE:-rvgd}
    build:
      context: .
      args:
        GDAL: ${RVGD_GDAL:-no}
        BASE: ${RVGD_BASE:-debian:bookworm-slim}
    environment:
      RVGD_SHUTDOWN_DELAY_MS: "2000"
    volumes:
      - environments:/var/lib/rvgd/environments
      - caches:/var/cache/rvgd
    deploy:
      replicas: ${RVGD_REPLICAS:-2}

  proxy:
    <<: *confined
    image: ${RVGD_PROXY_IMAGE:-rvgd-proxy}
    build:
      context: docker/proxy
      args:
        BASE: ${RVGD_BASE:-debian:bookworm-slim}
    ports:
      - ${RVGD_PUBLISH:-127.0.0.1:8080}:8080
    # With no replica running, their name must not be looked up outside the engine.
    dns: [127.0.0.1]

volumes:
  environments:
  caches:
