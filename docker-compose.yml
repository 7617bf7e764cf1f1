# FieldJudge on a server: see docs/deployment.md. POSTGRES_PASSWORD has no default; put it in .env.
name: fieldjudge

x-health: &health
  interval: 30s
  timeout: 20s
  start_period: 60s

x-app: &app
  build: .
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://fieldjudge@postgres:5432/fieldjudge
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    FIELDJUDGE_HOME: /data
    FIELDJUDGE_BACKUP_DIR: /backups
    FIELDJUDGE_URL: ${FIELDJUDGE_URL:-}
    # A proxy on the host reaches the container from Docker's own networks.
    FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1,172.16.0.0/12,192.168.0.0/16}
    # These are passed on if .env sets them.
    FIELDJUDGE_FILES:
    FIELDJUDGE_S3_ADDRESSING:
    FIELDJUDGE_SECRET_KEY:
    FIELDJUDGE_JOB_TIME_LIMIT_S:
    FIELDJUDGE_JOB_MEMORY_MB:
    FIELDJUDGE_JOB_SILENCE_S:
    AWS_ACCESS_KEY_ID:
    AWS_SECRET_ACCESS_KEY:
    AWS_DEFAULT_REGION:
    AWS_ENDPOINT_URL:
    AWS_REQUEST_CHECKSUM_CALCULATION:
  volumes:
    - data:/data
    - backups:/backups
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

services:
  web:
    <<: *app
    command: [web, --host, 0.0.0.0, --port, "8000"]
    ports: ["${FIELDJUDGE_LISTEN:-127.0.0.1:8000}:8000"]
    healthcheck: {<<: *health, test: [CMD, fieldjudge, healthcheck, web, --port, "8000"]}

  quick-worker:
    <<: *app
    command: [worker, quick]
    healthcheck: {<<: *health, test: [CMD, fieldjudge, healthcheck, quick]}

  heavy-worker:
    <<: *app
    command: [worker, heavy]
    healthcheck: {<<: *health, test: [CMD, fieldjudge, healthcheck, heavy]}

  scheduler:
    <<: *app
    command: [scheduler]
    healthcheck: {<<: *health, test: [CMD, fieldjudge, healthcheck, scheduler]}

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: fieldjudge
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, fieldjudge]
      interval: 5s
      retries: 12

  # It carries only hints, so it keeps nothing on disk.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  backups:
  postgres:
