# Requires a bearer token. Copy this to compose.override.yaml, beside compose.yaml.
# The token's file must be readable by user 10001, whom the replicas run as.
services:
  rvgd:
    environment:
      RVGD_TOKEN_FILE: /run/secrets/token
    secrets: [token]

secrets:
  token:
    file: ${RVGD_TOKEN_PATH:-/etc/rvgd-token}
