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
      - alert: ForecastStreamHurting
        expr: max by (stream) (forecast_stream_condition{condition="hurting"}) == 1
        for: 1m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.stream }} has lately done worse than its baseline. Pause it, or give it a cap."
      - alert: ForecastStreamStranded
        expr: max by (stream) (forecast_stream_condition{condition="stranded"}) == 1
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.stream }} does not suit the live version of its model, and refuses forecasts. Roll the model back."
      - alert: ForecastStreamSilent
        expr: max by (stream) (forecast_stream_condition{condition="silent"}) == 1
        for: 1m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.stream }} has stopped getting forecasts. Check the job that sends them."
      - alert: ForecastStreamWithoutActuals
        expr: max by (stream) (forecast_stream_condition{condition="no-actuals"}) == 1
        for: 1m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.stream }} has stopped getting actuals. Check the job that sends them."
      - alert: ForecastStreamStuck
        expr: max by (stream) (forecast_stream_condition{condition="stuck"}) == 1
        for: 1m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.stream }} gets actuals that repeat exactly. Check the meter."
      - alert: ForecastStreamPaused
        expr: max by (stream) (forecast_stream_condition{condition="paused"}) == 1
        for: 7d
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.stream }} has been paused for a week. Resume it, or delete it."
      - alert: ForecastWebhookFailing
        expr: sum(increase(forecast_webhook_failures_total[10m])) > 0
        for: 1m
        labels: {severity: ticket}
        annotations:
          summary: "Alerts:Webhook does not take its notices. The log says how it answers."
      - alert: ForecastStreamClosed
        expr: max by (stream) (forecast_stream_firewall_open) == 0 and max by (stream) (forecast_stream_recent_active) > 0.2
        for: 1d
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.stream }} used to correct, and has served only its baseline for a day."
