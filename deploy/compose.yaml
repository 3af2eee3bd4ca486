# An API replica, a worker and Postgres on one machine. In this folder:
#
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 16)" > .env
#   docker compose up --detach --build
#   docker compose exec api classgate token create --tenant acme
name: classgate

x-replica: &replica
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  depends_on:
    postgres: {condition: service_healthy}
  # They share the blobs, and the key that signs attestations.
  volumes: ["data:/data"]
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Longer than --shutdown-grace.
  stop_grace_period: 40s
  healthcheck:
    # The image has no HTTP client.
    test:
      - CMD
      - bash
      - -c
      - exec 3<>/dev/tcp/127.0.0.1/8080 && printf 'GET /readyz HTTP/1.0\r\n\r\n' >&3 && grep -q '^HTTP/1.. 200' <&3
    interval: 10s
    timeout: 10s

x-settings: &settings
  CLASSGATE_DATABASE_URL: postgres://classgate:${POSTGRES_PASSWORD:?set it in .env}@postgres/classgate
  CLASSGATE_RETENTION: 30d

services:
  api:
    <<: *replica
    environment: {<<: *settings, CLASSGATE_ROLE: api}
    # Without TLS, tokens must not leave this machine. Put a proxy in front.
    ports: ["127.0.0.1:8080:8080"]

  worker:
    <<: *replica
    environment: {<<: *settings, CLASSGATE_ROLE: worker}

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: classgate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # By TCP: the server that sets up a new cluster listens only on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, classgate]
      interval: 2s
      retries: 30

volumes:
  data:
  postgres:
