# The same deployment as ../compose.yaml, for commands that name this file.
services:
  rvgd:
    extends: {file: ../compose.yaml, service: rvgd}
  proxy:
    extends: {file: ../compose.yaml, service: proxy}

volumes:
  environments:
  caches:
