global:
  scrape_interval: 15s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: forecast
    authorization:
      credentials_file: /tmp/forecast-key
    static_configs:
      - targets: ["forecast:5080"]
