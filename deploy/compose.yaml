# In this folder:  CASIMIR_TOKEN=... docker compose up
services:
  casimir:
    build: ..
    environment:
      CASIMIR_TOKEN: ${CASIMIR_TOKEN:?set CASIMIR_TOKEN to a secret, such as the output of openssl rand -hex 24}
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
