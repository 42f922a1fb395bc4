# promtool test rules deploy/prometheus/alerts.test.yml
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - series: 'http_server_request_duration_seconds_count{job="forecast", http_response_status_code="200", rpc_grpc_status_code="0"}'
        values: 0+100x40
      - series: 'http_server_request_duration_seconds_count{job="forecast", http_response_status_code="200", rpc_grpc_status_code="3"}'
        values: 0+50x40
      - series: 'http_server_request_duration_seconds_count{job="forecast", http_response_status_code="200", rpc_grpc_status_code="14"}'
        values: 0x20 10+10x19
    alert_rule_test:
      - {eval_time: 19m, alertname: ForecastErrors, exp_alerts: []}
      - eval_time: 35m
        alertname: ForecastErrors
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations: {summary: More than 1% of requests fail or are shed.}
  - interval: 1m
    input_series:
      - {series: 'forecast_stream_recent_worst{stream="harming"}', values: 1.04x60}
      - {series: 'forecast_stream_recent_worst{stream="helping"}', values: 0.8x60}
      - {series: forecast_database_up, values: 1x10 0x50}
    alert_rule_test:
      - eval_time: 40m
        alertname: ForecastStreamHarming
        exp_alerts:
          - exp_labels: {severity: ticket, stream: harming}
            exp_annotations: {summary: A variable of harming has lately been over 2.5% worse than its baseline.}
      - {eval_time: 5m, alertname: ForecastDatabaseDown, exp_alerts: []}
      - eval_time: 15m
        alertname: ForecastDatabaseDown
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations: {summary: A replica cannot reach the database.}
