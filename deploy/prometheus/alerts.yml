groups:
  - name: forecast
    rules:
      - alert: ForecastDown
        expr: absent(up{job="forecast"} == 1)
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "No replica answers."
      - alert: ForecastDatabaseDown
        expr: min(forecast_database_up) == 0
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "A replica cannot reach the database."
      - alert: ForecastErrors
        # A gRPC failure is HTTP 200, with the status UNKNOWN, INTERNAL, UNAVAILABLE or DATA_LOSS.
        expr: >-
          sum(rate(http_server_request_duration_seconds_count{job="forecast", http_response_status_code=~"5.."}[5m])
          or rate(http_server_request_duration_seconds_count{job="forecast", rpc_grpc_status_code=~"2|13|14|15"}[5m]))
          / sum(rate(http_server_request_duration_seconds_count{job="forecast"}[5m])) > 0.01
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "More than 1% of requests fail or are shed."
      - alert: ForecastSlow
        expr: histogram_quantile(0.99, sum by (le, stage) (rate(forecast_stage_duration_seconds_bucket[5m]))) > 0.25
        for: 15m
        labels: {severity: ticket}
        annotations:
          summary: "The {{ $labels.stage }} stage takes over 250 ms for 1% of requests."
      - alert: ForecastAuditDropped
        expr: sum(increase(forecast_audit_dropped_total[10m])) > 0
        for: 1m
        labels: {severity: ticket}
        annotations:
          summary: "Forecasts were served without an audit record."
      - alert: ForecastStreamHarming
        expr: max by (stream) (forecast_stream_recent_worst) > 1.025
        for: 30m
        labels: {severity: ticket}
        annotations:
          summary: "A variable of {{ $labels.stream }} has lately been over 2.5% worse than its baseline."
      - alert: ForecastStreamClosed
        expr: max by (stream) (forecast_stream_firewall_open) == 0 and max by (stream) (forecast_stream_recent_active) > 0.2
        for: 1d
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.stream }} used to correct, and has served only its baseline for a day."
