apiVersion: 1

datasources:
  - name: Prometheus
    uid: prometheus
    type: prometheus
    access: proxy
    # Set it in Grafana's environment, such as http://prometheus:9090.
    url: $PROMETHEUS_URL
    isDefault: true
    jsonData:
      # How often the services export, which is what a rate's window must span several times.
      timeInterval: 60s
