# STRIKEBOOK_TOKEN=choose-one docker compose -f deploy/compose.yaml up --build
name: strikebook

services:
  strikebook:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    # For your own venue, with a journal:
    # command: [serve, --config, /etc/strikebook/venue.toml, --data, /data]
    # volumes: [./venue.toml:/etc/strikebook/venue.toml:ro, journal:/data]
    environment:
      STRIKEBOOK_TOKEN: ${STRIKEBOOK_TOKEN:?set it to a token for the control API}
    ports:
      - 127.0.0.1:17001-17004:17001-17004
      - 127.0.0.1:17080:17080
    read_only: true
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v2.53.0
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
    secrets:
      - token

  grafana:
    image: grafana/grafana:11.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/strikebook/dashboard.json
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./grafana/datasource.yaml:/etc/grafana/provisioning/datasources/strikebook.yaml:ro
      - ./grafana/dashboard.json:/etc/strikebook/dashboard.json:ro

volumes:
  journal:

secrets:
  token:
    environment: STRIKEBOOK_TOKEN
