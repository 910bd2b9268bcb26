# One machine: copy example.env to .env, fill it in, and run `docker compose up --build --detach` here.
name: studyplanner

x-app: &app
  build: {context: .., dockerfile: deploy/Dockerfile}
  env_file: .env
  environment:
    DATABASE_URL: postgres://studyplanner:${POSTGRES_PASSWORD:?Set it in .env}@postgres/studyplanner
    REDIS_URL: redis://redis/0
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  proxy:
    image: caddy:2
    # Gets and renews a certificate for each name in STUDYPLANNER_HOSTS.
    command: sh /etc/caddy/proxy.sh run --config /etc/caddy/Caddyfile
    environment:
      STUDYPLANNER_HOSTS: ${STUDYPLANNER_HOSTS:?Set it in .env}
    ports: ["80:80", "443:443"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - ./proxy.sh:/etc/caddy/proxy.sh:ro
      - certificates:/data
    restart: unless-stopped

  web:
    <<: *app
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]

  plans:
    <<: *app
    command: celery -A studyplanner worker --queues plans
    cpu_shares: 128  # Pages go first when the cores are busy.

  mining:
    <<: *app
    command: celery -A studyplanner worker --queues mining --concurrency 1
    cpu_shares: 32

  migrate:
    <<: *app
    command: studyplanner migrate
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: studyplanner
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username studyplanner
      interval: 3s
      retries: 20
    restart: unless-stopped

  redis:
    image: redis:7
    # Jobs live in the database, so Redis needs no disk.
    command: [redis-server, --save, ""]
    restart: unless-stopped

volumes:
  database:
  certificates:
