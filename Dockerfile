# The base is a Debian or Ubuntu image whose Node.js is 18 or later.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY deploy/setup.sh deploy/
RUN deploy/setup.sh build dashboard package
COPY . .
# The program picks its vector kernels as it starts, so the image runs on any processor of its kind.
RUN deploy/build.sh -DCASIMIR_TESTS=OFF && cd build && cpack -G DEB

FROM ${BASE}
COPY --from=build /source/build/casimir_*.deb /tmp/casimir.deb
# The user comes first, or on a base with systemd the package would make it with another id.
RUN useradd --uid 10001 --user-group --home-dir /var/lib/casimir casimir \
    && install -d -o casimir -g casimir /var/lib/casimir \
    && apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/casimir.deb \
    && apt-get clean && rm -rf /tmp/casimir.deb /var/lib/apt/lists/*
USER 10001:10001
WORKDIR /var/lib/casimir
ENV CASIMIR_HOST=0.0.0.0 CASIMIR_PORT=8080 CASIMIR_DATA=/var/lib/casimir
VOLUME /var/lib/casimir
EXPOSE 8080
# Bash speaks enough HTTP to spare the image a client.
HEALTHCHECK --interval=30s --timeout=5s --start-period=10s CMD ["bash", "-c", \
    "exec 3<>/dev/tcp/127.0.0.1/$CASIMIR_PORT && printf 'GET /healthz HTTP/1.0\\r\\nHost: localhost\\r\\n\\r\\n' >&3 && grep -q '^HTTP/1.. 200' <&3"]
ENTRYPOINT ["casimir"]
CMD ["serve"]
