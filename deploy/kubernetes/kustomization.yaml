# See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: pacworks
resources: [postgres.yaml, nats.yaml, services.yaml]

# Where you pushed the image.
images:
  - { name: pacworks, newName: pacworks, newTag: 0.1.0 }

# Every service gets these. Add OTEL_EXPORTER_OTLP_ENDPOINT, PACWORKS_WEBHOOK_HOSTS and the like here.
configMapGenerator:
  - name: settings
    literals:
      - PACWORKS_HOST=0.0.0.0
      - PACWORKS_HEALTH_PORT=7421
