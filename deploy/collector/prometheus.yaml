# Prometheus' side of config.yaml.
global:
  scrape_interval: 15s

scrape_configs:
  - job_name: collector
    # Keeps each service's own `job` and `instance`, which the dashboards group by.
    honor_labels: true
    static_configs:
      - targets: ['collector:8889']
