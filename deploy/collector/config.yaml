# For the OpenTelemetry Collector's contrib distribution. It takes OTLP from the services, offers their metrics to
# Prometheus on port 8889, and sends their traces to any backend that takes OTLP over HTTP.
# It listens on loopback unless COLLECTOR_HOST says otherwise; in a container, set that to 0.0.0.0.
receivers:
  otlp:
    protocols:
      grpc:
        endpoint: ${env:COLLECTOR_HOST:-127.0.0.1}:4317
      http:
        endpoint: ${env:COLLECTOR_HOST:-127.0.0.1}:4318

processors:
  memory_limiter:
    check_interval: 1s
    limit_mib: 400
    spike_limit_mib: 100
  batch: {}

exporters:
  # The dashboards rely on its default names: dots become underscores, units and _total are appended,
  # and the label `job` is pacworks/SERVICE.
  prometheus:
    endpoint: ${env:COLLECTOR_HOST:-127.0.0.1}:8889
  otlphttp/traces:
    endpoint: ${env:TRACES_ENDPOINT:-http://jaeger:4318}

extensions:
  health_check:
    endpoint: ${env:COLLECTOR_HOST:-127.0.0.1}:13133

service:
  extensions: [health_check]
  pipelines:
    metrics:
      receivers: [otlp]
      processors: [memory_limiter, batch]
      exporters: [prometheus]
    traces:
      receivers: [otlp]
      processors: [memory_limiter, batch]
      exporters: [otlphttp/traces]
