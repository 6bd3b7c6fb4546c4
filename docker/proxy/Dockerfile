ARG BASE=debian:bookworm-slim

FROM ${BASE}
RUN apt-get -qq update \
    && apt-get -qq install -y --no-install-recommends haproxy busybox >/dev/null \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb
COPY haproxy.cfg /etc/haproxy/haproxy.cfg
ENV REPLICAS=rvgd
USER haproxy
EXPOSE 8080
# Lets running requests finish.
STOPSIGNAL SIGUSR1
HEALTHCHECK --interval=5s --timeout=5s \
    CMD ["busybox", "wget", "-q", "-O", "/dev/null", "http://127.0.0.1:8081/"]
CMD ["haproxy", "-W", "-db", "-f", "/etc/haproxy/haproxy.cfg"]
