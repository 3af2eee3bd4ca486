# From the repository's root: docker build --file deploy/Dockerfile --tag classgate:0.1.0 .
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry --mount=type=cache,target=/source/target \
    cargo build --locked --release --package classgate \
    && install --strip target/release/classgate /classgate

FROM debian:bookworm-slim
# For proofs of contracts. Debian keeps only the newest version, so a pinned one would break the build.
# hadolint ignore=DL3008
RUN apt-get update && apt-get install --yes --no-install-recommends z3 && rm -rf /var/lib/apt/lists/*
RUN install --directory --owner 10001 --group 10001 /data
# For S3, callbacks and OTLP over TLS.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /classgate /usr/local/bin/
USER 10001:10001
WORKDIR /data
ENV CLASSGATE_LISTEN=0.0.0.0:8080 CLASSGATE_DATA_DIR=/data CLASSGATE_AUTH=required
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["classgate"]
CMD ["serve"]
