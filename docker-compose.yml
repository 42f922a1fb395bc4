# FORECAST_KEY=… POSTGRES_PASSWORD=… docker compose up
# On a GPU: docker compose --profile gpu up forecast-gpu
x-forecast: &forecast
  environment:
    Auth__AdminKey: ${FORECAST_KEY:?Set FORECAST_KEY to 24 or more random characters}
    ConnectionStrings__Forecast: Host=postgres;Database=forecast;Username=forecast;Password=${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
  depends_on:
    postgres:
      condition: service_healthy
  restart: unless-stopped
  # Longer than Shutdown:DrainSeconds and Shutdown:TimeoutSeconds together. The default of 10s would cut requests off.
  stop_grace_period: 30s

services:
  forecast:
    <<: *forecast
    build:
      context: .
      # On Arm, or for a smaller image without POST /v1/ahead, set FORECAST_TARGET=server.
      target: ${FORECAST_TARGET:-server-full}
    ports: ["127.0.0.1:5080:5080", "127.0.0.1:5081:5081"]

  forecast-gpu:
    <<: *forecast
    profiles: [gpu]
    build:
      context: .
      target: server-cuda
    ports: ["127.0.0.1:5090:5080", "127.0.0.1:5091:5081"]
    deploy:
      resources:
        reservations:
          devices:
            - driver: nvidia
              count: 1
              capabilities: [gpu]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: forecast
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=forecast]
      interval: 2s
      retries: 30
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    # Prometheus reads its key from a file. Give it one with only the role 'read' in METRICS_KEY once you have made one.
    environment:
      KEY: ${METRICS_KEY:-}
      FALLBACK_KEY: ${FORECAST_KEY:?Set FORECAST_KEY to 24 or more random characters}
    entrypoint:
      - sh
      - -c
      - printf %s "$${KEY:-$$FALLBACK_KEY}" > /tmp/forecast-key && exec prometheus --config.file=/etc/forecast/prometheus.yml --storage.tsdb.path=/prometheus
    volumes: ["./deploy/prometheus:/etc/forecast:ro", "prometheus:/prometheus"]
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

volumes:
  postgres:
  prometheus:
