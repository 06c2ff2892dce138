# Every service in a container of its own, on NATS and S3. See docs/deployment.md.
#
#   (umask 077; set -C; infra/secrets.sh > .env)
#   docker compose up --build --wait --scale preview=3

x-settings: &settings
  MILLRACE_MASTER_KEY: ${MILLRACE_MASTER_KEY}
  MILLRACE_NATS_URL: nats://nats:4222
  MILLRACE_NATS_TOKEN: ${MILLRACE_NATS_TOKEN}
  MILLRACE_STORAGE_URL: s3://millrace
  MILLRACE_S3_ENDPOINT: http://s3:7070
  MILLRACE_S3_KEY: ${MILLRACE_S3_KEY}
  MILLRACE_S3_SECRET: ${MILLRACE_S3_SECRET}
  MILLRACE_OUTBOUND_ALLOW: ${MILLRACE_OUTBOUND_ALLOW:-}
  OTEL_EXPORTER_OTLP_ENDPOINT: http://otel-collector:4318

# The image has the health check, and gives each replica its own address and its own /data.
x-service: &service
  image: millrace
  # It is built here, and must never come from a registry's image of that name.
  pull_policy: never
  environment: *settings
  depends_on:
    nats: { condition: service_healthy }
    s3: { condition: service_healthy }
  restart: unless-stopped
  stop_grace_period: 30s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  logging: &logging
    driver: local

x-support: &support
  restart: unless-stopped
  logging: *logging

services:
  api:
    <<: *service
    build: { context: ., dockerfile: infra/Dockerfile }
    command: [node, apps/api/dist/main.js]
    environment:
      <<: *settings
      MILLRACE_PUBLIC_URL: ${MILLRACE_PUBLIC_URL:-http://127.0.0.1:3000}
      MILLRACE_AUTH_KEY: ${MILLRACE_AUTH_KEY}
      MILLRACE_AUTH_SECRET: ${MILLRACE_AUTH_SECRET}
    ports: ['${API_ADDRESS:-127.0.0.1:3000}:3000']

  planner:
    <<: *service
    command: [node, apps/planner/dist/main.js]

  notifier:
    <<: *service
    command: [node, apps/notifier/dist/main.js]

  transfer:
    <<: *service
    command: [node, apps/transfer/dist/main.js]

  filter:
    <<: *service
    command: [node, apps/filter/dist/main.js]

  compress:
    <<: *service
    command: [node, apps/compress/dist/main.js]

  preview:
    <<: *service
    command: [node, apps/preview/dist/main.js]
    # Chromium's sandbox makes user namespaces, which Docker's own profile forbids.
    security_opt: ['no-new-privileges:true', 'seccomp:./infra/seccomp-chromium.json']

  vod:
    <<: *service
    command: [node, apps/vod/dist/main.js]

  encode:
    <<: *service
    command: [node, apps/encode/dist/main.js]

  nats:
    <<: *support
    image: nats:2.14.7-alpine
    command: [--config, /etc/nats/millrace.conf, --store_dir, /data, --http_port, '8222']
    environment:
      MILLRACE_NATS_TOKEN: ${MILLRACE_NATS_TOKEN}
    volumes: ['nats:/data', './infra/nats.conf:/etc/nats/millrace.conf:ro']
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:8222/healthz']
      interval: 5s
      start_period: 60s

  s3:
    <<: *support
    image: versity/versitygw:v1.8.0
    # Each folder of /data is a bucket.
    entrypoint: [/bin/sh, -c]
    command: ['mkdir -p /data/millrace && exec versitygw --port :7070 --health /health posix /data']
    environment:
      ROOT_ACCESS_KEY_ID: ${MILLRACE_S3_KEY}
      ROOT_SECRET_ACCESS_KEY: ${MILLRACE_S3_SECRET}
    volumes: ['s3:/data']
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:7070/health']
      interval: 5s

  # Its image has no program that could check its health.
  otel-collector:
    <<: *support
    image: otel/opentelemetry-collector:0.148.0
    command: [--config, /etc/otelcol/millrace.yml]
    volumes: ['./infra/otel-collector.yml:/etc/otelcol/millrace.yml:ro']
    depends_on: [jaeger]

  # It keeps the latest traces in memory.
  jaeger:
    <<: *support
    image: jaegertracing/jaeger:2.19.0
    ports: ['127.0.0.1:16686:16686']
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:16686/']
      interval: 10s

  prometheus:
    <<: *support
    image: prom/prometheus:v3.5.0
    volumes: ['prometheus:/prometheus', './infra/prometheus.yml:/etc/prometheus/prometheus.yml:ro']
    ports: ['127.0.0.1:9090:9090']
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:9090/-/ready']
      interval: 10s

  grafana:
    <<: *support
    image: grafana/grafana:12.3.3
    # Anyone on this machine may look. There is no account, and so no default password.
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_AUTH_DISABLE_LOGIN_FORM: 'true'
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: 'true'
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/millrace.json
    volumes:
      - ./infra/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./infra/grafana/dashboards:/etc/grafana/dashboards:ro
    ports: ['127.0.0.1:3001:3000']
    depends_on: [prometheus]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:3000/api/health']
      interval: 10s
      start_period: 60s

volumes:
  nats:
  s3:
  prometheus:
