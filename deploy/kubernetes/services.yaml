# The services. Their passwords and certificates come from `pacworks secrets kubernetes`.
apiVersion: v1
kind: List
items:
  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: security }
    spec:
      replicas: 2
      selector: { matchLabels: { app: security } }
      template:
        metadata: { labels: { app: security, tier: service } }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext: &user
            runAsNonRoot: true
            runAsUser: 1000
            runAsGroup: 1000
            fsGroup: 1000
            fsGroupChangePolicy: OnRootMismatch
            seccompProfile: { type: RuntimeDefault }
          topologySpreadConstraints: &spread
            - maxSkew: 1
              topologyKey: kubernetes.io/hostname
              whenUnsatisfiable: ScheduleAnyway
              labelSelector: { matchLabels: { tier: service } }
              matchLabelKeys: [app]
          volumes:
            - { name: files, secret: { secretName: security-files } }
            - { name: tmp, emptyDir: {} }
          containers:
            - name: security
              image: pacworks:0.1.0
              args: [serve, security]
              envFrom: [{ configMapRef: { name: settings } }, { secretRef: { name: security-variables } }]
              env:
                - { name: PACWORKS_ADMIN_SECRET_FILE, value: /etc/pacworks/admin.secret }
                - { name: PACWORKS_SUBSCRIBER_URL, value: 'nats://subscribers.pacworks:7422' }
              volumeMounts: &mounts
                - { name: files, mountPath: /etc/pacworks, readOnly: true }
                - { name: tmp, mountPath: /tmp }
              securityContext: &confined
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: { drop: [ALL] }
              resources: &resources
                requests: { cpu: 100m, memory: 256Mi }
                limits: { memory: 2Gi }
              # A service answers only once it has its servers and has run its migrations.
              startupProbe: &starting
                httpGet: { path: /healthz, port: 7421 }
                periodSeconds: 5
                failureThreshold: 120
              livenessProbe: &alive
                httpGet: { path: /healthz, port: 7421 }
                timeoutSeconds: 10
                failureThreshold: 6
              readinessProbe: &ready
                httpGet: { path: /readyz, port: 7421 }
                timeoutSeconds: 5

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: repository }
    spec:
      replicas: 2
      selector: { matchLabels: { app: repository } }
      template:
        metadata: { labels: { app: repository, tier: service } }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext: *user
          topologySpreadConstraints: *spread
          volumes:
            - { name: files, secret: { secretName: repository-files } }
            - { name: tmp, emptyDir: {} }
          containers:
            - name: repository
              image: pacworks:0.1.0
              args: [serve, repository]
              envFrom: [{ configMapRef: { name: settings } }, { secretRef: { name: repository-variables } }]
              volumeMounts: *mounts
              securityContext: *confined
              resources: *resources
              startupProbe: *starting
              livenessProbe: *alive
              readinessProbe: *ready

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: generation }
    spec:
      replicas: 2
      selector: { matchLabels: { app: generation } }
      template:
        metadata: { labels: { app: generation, tier: service } }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext: *user
          topologySpreadConstraints: *spread
          volumes:
            - { name: files, secret: { secretName: generation-files } }
            - { name: tmp, emptyDir: {} }
          containers:
            - name: generation
              image: pacworks:0.1.0
              args: [serve, generation]
              envFrom: [{ configMapRef: { name: settings } }, { secretRef: { name: generation-variables } }]
              volumeMounts: *mounts
              securityContext: *confined
              resources: *resources
              startupProbe: *starting
              livenessProbe: *alive
              readinessProbe: *ready

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: change-control }
    spec:
      replicas: 2
      selector: { matchLabels: { app: change-control } }
      template:
        metadata: { labels: { app: change-control, tier: service } }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext: *user
          topologySpreadConstraints: *spread
          volumes:
            - { name: files, secret: { secretName: change-control-files } }
            - { name: tmp, emptyDir: {} }
          containers:
            - name: change-control
              image: pacworks:0.1.0
              args: [serve, change-control]
              envFrom: [{ configMapRef: { name: settings } }, { secretRef: { name: change-control-variables } }]
              volumeMounts: *mounts
              securityContext: *confined
              resources: *resources
              startupProbe: *starting
              livenessProbe: *alive
              readinessProbe: *ready

  # Each replica keeps the last checkpoint that it signed, apart from the database.
  - apiVersion: apps/v1
    kind: StatefulSet
    metadata: { name: log-stream }
    spec:
      replicas: 2
      serviceName: log-stream
      podManagementPolicy: Parallel
      volumeClaimTemplates:
        - metadata: { name: checkpoints }
          spec: { accessModes: [ReadWriteOnce], resources: { requests: { storage: 1Gi } } }
      selector: { matchLabels: { app: log-stream } }
      template:
        metadata: { labels: { app: log-stream, tier: service } }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext: *user
          topologySpreadConstraints: *spread
          volumes:
            - { name: files, secret: { secretName: log-stream-files } }
            - { name: tmp, emptyDir: {} }
          containers:
            - name: log-stream
              image: pacworks:0.1.0
              args: [serve, log-stream]
              envFrom: [{ configMapRef: { name: settings } }, { secretRef: { name: log-stream-variables } }]
              env:
                - { name: PACWORKS_LOG_KEY_FILE, value: /etc/pacworks/log.key }
                - { name: PACWORKS_LOG_STATE_DIR, value: /var/lib/pacworks }
              volumeMounts:
                - { name: files, mountPath: /etc/pacworks, readOnly: true }
                - { name: tmp, mountPath: /tmp }
                - { name: checkpoints, mountPath: /var/lib/pacworks }
              securityContext: *confined
              resources: *resources
              startupProbe: *starting
              livenessProbe: *alive
              readinessProbe: *ready

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: command-logger }
    spec:
      replicas: 2
      selector: { matchLabels: { app: command-logger } }
      template:
        metadata: { labels: { app: command-logger, tier: service } }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext: *user
          topologySpreadConstraints: *spread
          volumes:
            - { name: files, secret: { secretName: command-logger-files } }
            - { name: tmp, emptyDir: {} }
          containers:
            - name: command-logger
              image: pacworks:0.1.0
              args: [serve, command-logger]
              envFrom: [{ configMapRef: { name: settings } }, { secretRef: { name: command-logger-variables } }]
              volumeMounts: *mounts
              securityContext: *confined
              resources: *resources
              startupProbe: *starting
              livenessProbe: *alive
              readinessProbe: *ready

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: alert }
    spec:
      replicas: 2
      selector: { matchLabels: { app: alert } }
      template:
        metadata: { labels: { app: alert, tier: service } }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext: *user
          topologySpreadConstraints: *spread
          volumes:
            - { name: files, secret: { secretName: alert-files } }
            - { name: tmp, emptyDir: {} }
          containers:
            - name: alert
              image: pacworks:0.1.0
              args: [serve, alert]
              envFrom: [{ configMapRef: { name: settings } }, { secretRef: { name: alert-variables } }]
              volumeMounts: *mounts
              securityContext: *confined
              resources: *resources
              startupProbe: *starting
              livenessProbe: *alive
              readinessProbe: *ready

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: dialog }
    spec:
      replicas: 2
      selector: { matchLabels: { app: dialog } }
      template:
        metadata: { labels: { app: dialog, tier: service } }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext: *user
          topologySpreadConstraints: *spread
          volumes:
            - { name: files, secret: { secretName: dialog-files } }
            - { name: tmp, emptyDir: {} }
          containers:
            - name: dialog
              image: pacworks:0.1.0
              args: [serve, dialog]
              envFrom: [{ configMapRef: { name: settings } }, { secretRef: { name: dialog-variables } }]
              volumeMounts: *mounts
              securityContext: *confined
              resources: *resources
              startupProbe: *starting
              livenessProbe: *alive
              readinessProbe: *ready

  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: gateway }
    spec:
      replicas: 2
      selector: { matchLabels: { app: gateway } }
      template:
        metadata: { labels: { app: gateway, tier: service } }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext: *user
          topologySpreadConstraints: *spread
          volumes:
            - { name: files, secret: { secretName: gateway-files } }
            - { name: tmp, emptyDir: {} }
          containers:
            - name: gateway
              image: pacworks:0.1.0
              args: [serve, gateway]
              envFrom: [{ configMapRef: { name: settings } }, { secretRef: { name: gateway-variables } }]
              env:
                - { name: PACWORKS_PORT, value: '7420' }
                - { name: PACWORKS_TLS_CERT_FILE, value: /etc/pacworks/tls.crt }
                - { name: PACWORKS_TLS_KEY_FILE, value: /etc/pacworks/tls.key }
              volumeMounts: *mounts
              securityContext: *confined
              resources: *resources
              startupProbe: *starting
              livenessProbe: *alive
              readinessProbe: *ready

  # There is only one. It has no probe, since it listens only once there is a subscriber.
  - apiVersion: apps/v1
    kind: Deployment
    metadata: { name: subscribers }
    spec:
      replicas: 1
      selector: { matchLabels: { app: subscribers } }
      template:
        metadata: { labels: { app: subscribers, tier: service } }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext: *user
          volumes:
            - { name: files, secret: { secretName: subscribers-files } }
            - { name: tmp, emptyDir: {} }
          containers:
            - name: subscribers
              image: pacworks:0.1.0
              args: [subscriber, serve, --data, /tmp/subscribers, --port, '7422']
              envFrom: [{ configMapRef: { name: settings } }, { secretRef: { name: subscribers-variables } }]
              env:
                - { name: PACWORKS_SUBSCRIBER_HOST, value: 0.0.0.0 }
              volumeMounts: *mounts
              securityContext: *confined
              resources: *resources

  - apiVersion: v1
    kind: Service
    metadata: { name: gateway }
    spec:
      selector: { app: gateway }
      ports: [{ name: https, port: 7420 }]

  - apiVersion: v1
    kind: Service
    metadata: { name: subscribers }
    spec:
      selector: { app: subscribers }
      ports: [{ name: nats, port: 7422 }]

  - apiVersion: v1
    kind: Service
    metadata: { name: log-stream }
    spec:
      clusterIP: None
      selector: { app: log-stream }
