ARG BASE=debian:bookworm-slim

FROM ${BASE} AS tools
WORKDIR /src
COPY scripts/install-packages scripts/
RUN scripts/install-packages make busybox

FROM tools AS list
COPY Makefile ./
COPY mk mk
RUN make list-build-packages > /packages

# The packages have a layer of their own, which only a change to their list makes again.
FROM tools AS build
COPY --from=list /packages /
RUN scripts/install-packages $(cat /packages)
COPY . .
RUN make build/rvgd CFLAGS=-g0 LDFLAGS=-s
# GDAL=yes adds the reader of CAD drawings and GIS files.
ARG GDAL=no
RUN docker/assemble-root.sh /image /image-data "$GDAL"

# Only the daemon, the libraries that it loads, and a shell for the entry point and health check.
FROM scratch
COPY --from=build /image /
COPY --from=build --chown=10001:10001 /image-data /var
ENV PATH=/usr/bin \
    RVGD_LISTEN=0.0.0.0:8080 \
    RVGD_ENVIRONMENTS=/var/lib/rvgd/environments \
    SQLITE_TMPDIR=/var/cache/rvgd
USER 10001:10001
VOLUME ["/var/lib/rvgd/environments", "/var/cache/rvgd"]
EXPOSE 8080
HEALTHCHECK --interval=5s --timeout=5s --start-period=30s \
    CMD wget -q -O /dev/null "http://127.0.0.1:${RVGD_LISTEN##*:}/healthz"
ENTRYPOINT ["/usr/bin/entrypoint"]
