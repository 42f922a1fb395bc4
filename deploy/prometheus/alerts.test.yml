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
      - {series: forecast_webhook_failures_total, values: 0x20 1x40}
      - {series: forecast_database_up, values: 1x10 0x50}
    alert_rule_test:
      - {eval_time: 19m, alertname: ForecastWebhookFailing, exp_alerts: []}
      - eval_time: 25m
        alertname: ForecastWebhookFailing
        exp_alerts:
          - exp_labels: {severity: ticket}
            exp_annotations: {summary: 'Alerts:Webhook does not take its notices. The log says how it answers.'}
      - {eval_time: 5m, alertname: ForecastDatabaseDown, exp_alerts: []}
      - eval_time: 15m
        alertname: ForecastDatabaseDown
        exp_alerts:
          - exp_labels: {severity: page}
            exp_annotations: {summary: A replica cannot reach the database.}
  # One stream has every condition at once, on two replicas, for ten minutes. Another has one bad variable, and none.
  - interval: 1m
    input_series:
      - {series: 'forecast_stream_condition{stream="plant", condition="hurting", instance="a"}', values: 1x10 stale}
      - {series: 'forecast_stream_condition{stream="plant", condition="stranded", instance="a"}', values: 1x10 stale}
      - {series: 'forecast_stream_condition{stream="plant", condition="silent", instance="a"}', values: 1x10 stale}
      - {series: 'forecast_stream_condition{stream="plant", condition="no-actuals", instance="a"}', values: 1x10 stale}
      - {series: 'forecast_stream_condition{stream="plant", condition="stuck", instance="a"}', values: 1x10 stale}
      - {series: 'forecast_stream_condition{stream="plant", condition="paused", instance="a"}', values: 1x10 stale}
      - {series: 'forecast_stream_condition{stream="plant", condition="hurting", instance="b"}', values: 1x10 stale}
      - {series: 'forecast_stream_recent_worst{stream="fleet"}', values: 1.04x60}
    alert_rule_test:
      - eval_time: 5m
        alertname: ForecastStreamHurting
        exp_alerts:
          - exp_labels: {severity: ticket, stream: plant}
            exp_annotations: {summary: 'plant has lately done worse than its baseline. Pause it, or give it a cap.'}
      - eval_time: 5m
        alertname: ForecastStreamStranded
        exp_alerts:
          - exp_labels: {severity: page, stream: plant}
            exp_annotations: {summary: 'plant does not suit the live version of its model, and refuses forecasts. Roll the model back.'}
      - eval_time: 5m
        alertname: ForecastStreamSilent
        exp_alerts:
          - exp_labels: {severity: ticket, stream: plant}
            exp_annotations: {summary: 'plant has stopped getting forecasts. Check the job that sends them.'}
      - eval_time: 5m
        alertname: ForecastStreamWithoutActuals
        exp_alerts:
          - exp_labels: {severity: ticket, stream: plant}
            exp_annotations: {summary: 'plant has stopped getting actuals. Check the job that sends them.'}
      - eval_time: 5m
        alertname: ForecastStreamStuck
        exp_alerts:
          - exp_labels: {severity: ticket, stream: plant}
            exp_annotations: {summary: 'plant gets actuals that repeat exactly. Check the meter.'}
      - {eval_time: 5m, alertname: ForecastStreamPaused, exp_alerts: []}
      - {eval_time: 40m, alertname: ForecastStreamHurting, exp_alerts: []}
  - interval: 4m
    input_series:
      - {series: 'forecast_stream_condition{stream="plant", condition="paused"}', values: 1x2600}
    alert_rule_test:
      - eval_time: 7d1h
        alertname: ForecastStreamPaused
        exp_alerts:
          - exp_labels: {severity: ticket, stream: plant}
            exp_annotations: {summary: 'plant has been paused for a week. Resume it, or delete it.'}
