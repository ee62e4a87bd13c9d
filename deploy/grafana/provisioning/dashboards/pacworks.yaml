apiVersion: 1

providers:
  - name: Pacworks
    folder: Pacworks
    type: file
    options:
      # Where deploy/grafana/dashboards is mounted.
      path: /var/lib/grafana/dashboards/pacworks
