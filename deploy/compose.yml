# Untested: these containers have never been started. The tests run the same parts as processes.
# Put it beside the Dockerfile and nginx.conf, whose upstream then lists host-1:3000 and host-2:3000.
# .env sets APP_URL, and POSTGRES_PASSWORD, NATS_TOKEN and BLOCKYARD_SECRET, each from `openssl rand -hex 32`.
x-host: &host
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 90s
  command: [--url, "${APP_URL:?}", --trust-proxy, --shared-data, /shared]
  environment:
    BLOCKYARD_DATABASE_URL: postgres://blockyard:${POSTGRES_PASSWORD:?}@postgres/blockyard
    BLOCKYARD_NATS_URL: nats://${NATS_TOKEN:?}@nats-1:4222,nats://nats-2:4222,nats://nats-3:4222
    BLOCKYARD_SECRET: ${BLOCKYARD_SECRET:?}
  depends_on:
    postgres: { condition: service_healthy }
    nats-1: { condition: service_started }
    nats-2: { condition: service_started }
    nats-3: { condition: service_started }

x-nats: &nats
  image: nats:2.9-alpine
  restart: unless-stopped
  command:
    - sh
    - -c
    - >-
      exec nats-server --name "$$HOSTNAME" --jetstream --store_dir /data --auth "${NATS_TOKEN:?}"
      --cluster_name blockyard --cluster nats://0.0.0.0:6222
      --routes nats://nats-1:6222,nats://nats-2:6222,nats://nats-3:6222

services:
  proxy:
    image: nginx:stable-alpine
    restart: unless-stopped
    ports: ["443:443"]
    volumes:
      - ./nginx.conf:/etc/nginx/conf.d/default.conf:ro
      - /etc/ssl/app:/etc/ssl/app:ro
    depends_on: [host-1, host-2]
  host-1: { <<: *host, hostname: host-1, volumes: ["host-1:/data", "shared:/shared"] }
  host-2: { <<: *host, hostname: host-2, volumes: ["host-2:/data", "shared:/shared"] }
  postgres:
    image: postgres:15-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: blockyard
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, blockyard]
      interval: 2s
    volumes: ["postgres:/var/lib/postgresql/data"]
  nats-1: { <<: *nats, hostname: nats-1, volumes: ["nats-1:/data"] }
  nats-2: { <<: *nats, hostname: nats-2, volumes: ["nats-2:/data"] }
  nats-3: { <<: *nats, hostname: nats-3, volumes: ["nats-3:/data"] }

volumes: { host-1: {}, host-2: {}, shared: {}, postgres: {}, nats-1: {}, nats-2: {}, nats-3: {} }
