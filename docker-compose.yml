# The whole of Pacworks on one machine. First run `pacworks secrets compose`; see docs/deployment.md.

x-pacworks: &pacworks
  image: pacworks:0.1.0
  pull_policy: never
  restart: unless-stopped
  init: true
  read_only: true
  # Dialogs are compiled there.
  tmpfs: ['/tmp:exec,mode=1777']
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  stop_grace_period: 30s
  depends_on: [nats, postgres]

x-variables: &variables
  PACWORKS_HOST: 0.0.0.0
  PACWORKS_HEALTH_PORT: '7421'
  OTEL_EXPORTER_OTLP_ENDPOINT: http://collector:4318

x-ready: &ready
  test: [CMD, node, -e, "fetch('http://127.0.0.1:7421/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]
  interval: 15s
  timeout: 10s
  start_period: 60s

services:
  security:
    <<: *pacworks
    command: [serve, security]
    env_file: .pacworks/compose/security.env
    environment:
      <<: *variables
      PACWORKS_ADMIN_SECRET_FILE: /etc/pacworks/admin.secret
      PACWORKS_SECURITY_PRODUCT: ${PACWORKS_SECURITY_PRODUCT:-}
      PACWORKS_SUBSCRIBER_URL: nats://127.0.0.1:7422
    volumes: ['./.pacworks/compose/security:/etc/pacworks:ro']
    healthcheck: *ready

  repository:
    <<: *pacworks
    command: [serve, repository]
    env_file: .pacworks/compose/repository.env
    environment: *variables
    volumes: ['./.pacworks/compose/repository:/etc/pacworks:ro']
    healthcheck: *ready

  generation:
    <<: *pacworks
    command: [serve, generation]
    env_file: .pacworks/compose/generation.env
    environment: *variables
    volumes: ['./.pacworks/compose/generation:/etc/pacworks:ro']
    healthcheck: *ready

  change-control:
    <<: *pacworks
    command: [serve, change-control]
    env_file: .pacworks/compose/change-control.env
    environment: *variables
    volumes: ['./.pacworks/compose/change-control:/etc/pacworks:ro']
    healthcheck: *ready

  log-stream:
    <<: *pacworks
    command: [serve, log-stream]
    env_file: .pacworks/compose/log-stream.env
    environment:
      <<: *variables
      PACWORKS_LOG_KEY_FILE: /etc/pacworks/log.key
      PACWORKS_LOG_STATE_DIR: /var/lib/pacworks
    volumes: ['./.pacworks/compose/log-stream:/etc/pacworks:ro', 'checkpoints:/var/lib/pacworks']
    healthcheck: *ready

  command-logger:
    <<: *pacworks
    command: [serve, command-logger]
    env_file: .pacworks/compose/command-logger.env
    environment: *variables
    volumes: ['./.pacworks/compose/command-logger:/etc/pacworks:ro']
    healthcheck: *ready

  alert:
    <<: *pacworks
    command: [serve, alert]
    env_file: .pacworks/compose/alert.env
    environment:
      <<: *variables
      PACWORKS_WEBHOOK_HOSTS: ${PACWORKS_WEBHOOK_HOSTS:-}
    volumes: ['./.pacworks/compose/alert:/etc/pacworks:ro']
    healthcheck: *ready

  dialog:
    <<: *pacworks
    command: [serve, dialog]
    env_file: .pacworks/compose/dialog.env
    environment: *variables
    volumes: ['./.pacworks/compose/dialog:/etc/pacworks:ro']
    healthcheck: *ready

  gateway:
    <<: *pacworks
    build: .
    command: [serve, gateway]
    env_file: .pacworks/compose/gateway.env
    environment:
      <<: *variables
      PACWORKS_PORT: '7420'
      PACWORKS_TLS_CERT_FILE: /etc/pacworks/tls.crt
      PACWORKS_TLS_KEY_FILE: /etc/pacworks/tls.key
    volumes: ['./.pacworks/compose/gateway:/etc/pacworks:ro']
    healthcheck: *ready
    ports: ['${PACWORKS_LISTEN:-127.0.0.1}:7420:7420']

  subscribers:
    <<: *pacworks
    command: [subscriber, serve, --data, /tmp/subscribers, --port, '7422']
    env_file: .pacworks/compose/subscribers.env
    environment:
      <<: *variables
      PACWORKS_SUBSCRIBER_HOST: 0.0.0.0
    volumes: ['./.pacworks/compose/subscribers:/etc/pacworks:ro']
    # It has no TLS, so it stays on loopback.
    ports: ['127.0.0.1:7422:7422']

  nats:
    image: nats:2.11-alpine
    restart: unless-stopped
    command: [nats-server, --config, /etc/pacworks/nats.conf]
    cap_drop: [ALL]
    volumes: ['./.pacworks/compose/nats:/etc/pacworks:ro', 'nats:/data']
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:8222/healthz']

  postgres:
    image: postgres:18-bookworm
    restart: unless-stopped
    user: postgres
    # PostgreSQL refuses a key that others could read, so it gets a copy of its own.
    command:
      - sh
      - -c
      - >-
        install -m 600 /etc/pacworks/tls.key /tmp/tls.key &&
        exec docker-entrypoint.sh postgres -c listen_addresses=0.0.0.0 -c port=5432
        -c ssl=on -c ssl_cert_file=/etc/pacworks/tls.crt -c ssl_key_file=/tmp/tls.key
        -c hba_file=/etc/pacworks/pg_hba.conf -c max_connections=300 -c log_min_error_statement=panic
    env_file: .pacworks/compose/postgres.env
    environment:
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C
    cap_drop: [ALL]
    shm_size: 256m
    volumes:
      - ./.pacworks/compose/postgres:/etc/pacworks:ro
      - ./.pacworks/compose/postgres:/docker-entrypoint-initdb.d:ro
      - postgres:/var/lib/postgresql
    # For backup and restore.
    ports: ['127.0.0.1:7432:5432']
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1]

  collector:
    image: otel/opentelemetry-collector-contrib:0.135.0
    restart: unless-stopped
    environment:
      COLLECTOR_HOST: 0.0.0.0
      TRACES_ENDPOINT: http://jaeger:4318
    volumes: ['./deploy/collector/config.yaml:/etc/otelcol-contrib/config.yaml:ro']

  jaeger:
    image: jaegertracing/all-in-one:1.73.0
    restart: unless-stopped
    environment:
      MEMORY_MAX_TRACES: '20000'
    # It has no sign-on, so it stays on loopback.
    ports: ['127.0.0.1:16686:16686']

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    volumes:
      ['./deploy/collector/prometheus.yaml:/etc/prometheus/prometheus.yml:ro', 'prometheus:/prometheus']

  grafana:
    image: grafana/grafana:12.1.1
    restart: unless-stopped
    env_file: .pacworks/compose/grafana.env
    environment:
      PROMETHEUS_URL: http://prometheus:9090
    volumes:
      - grafana:/var/lib/grafana
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/var/lib/grafana/dashboards/pacworks:ro
    ports: ['127.0.0.1:3000:3000']

volumes:
  checkpoints:
  grafana:
  nats:
  postgres:
  prometheus:
