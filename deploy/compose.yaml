# In this folder:  CASIMIR_TOKEN=... docker compose up
services:
  casimir:
    build: ..
    environment:
      CASIMIR_TOKEN: ${CASIMIR_TOKEN:?set CASIMIR_TOKEN to a secret, such as the output of openssl rand -hex 24}
      # Compose passes on only what is named here. An empty setting keeps its default.
      CASIMIR_WORKERS: ${CASIMIR_WORKERS:-}
      CASIMIR_MEMORY: ${CASIMIR_MEMORY:-}
      CASIMIR_CACHE_SIZE: ${CASIMIR_CACHE_SIZE:-}
      CASIMIR_IDLE_SECONDS: ${CASIMIR_IDLE_SECONDS:-}
      CASIMIR_STALL_SECONDS: ${CASIMIR_STALL_SECONDS:-}
      CASIMIR_ALLOWED_HOSTS: ${CASIMIR_ALLOWED_HOSTS:-}
      CASIMIR_MAX_UPLOAD: ${CASIMIR_MAX_UPLOAD:-}
      CASIMIR_MAX_JOBS: ${CASIMIR_MAX_JOBS:-}
      CASIMIR_MAX_JOB_SECONDS: ${CASIMIR_MAX_JOB_SECONDS:-}
      CASIMIR_MAX_CONNECTIONS: ${CASIMIR_MAX_CONNECTIONS:-}
      CASIMIR_REQUEST_SECONDS: ${CASIMIR_REQUEST_SECONDS:-}
      CASIMIR_KERNEL: ${CASIMIR_KERNEL:-}
    ports:
      - ${CASIMIR_PUBLISH:-127.0.0.1:8080}:8080
    volumes:
      - casimir-data:/var/lib/casimir
    restart: unless-stopped
    init: true
    stop_grace_period: 30s
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  casimir-data:
    name: casimir-data
