# One server, without a standby. docs/deployment.md says how to use your own instead.
apiVersion: v1
kind: Service
metadata: { name: postgres }
spec:
  selector: { app: postgres }
  ports: [{ name: postgres, port: 5432 }]
---
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: postgres }
spec:
  replicas: 1
  serviceName: postgres
  podManagementPolicy: Parallel
  selector: { matchLabels: { app: postgres } }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec: { accessModes: [ReadWriteOnce], resources: { requests: { storage: 20Gi } } }
  template:
    metadata: { labels: { app: postgres } }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      volumes:
        - { name: files, secret: { secretName: postgres-files } }
        - { name: tmp, emptyDir: {} }
        - { name: socket, emptyDir: {} }
        - { name: shared, emptyDir: { medium: Memory } }
      containers:
        - name: postgres
          image: postgres:18-bookworm
          # PostgreSQL refuses a key that others could read, so it gets a copy of its own.
          command:
            - sh
            - -c
            - >-
              install -m 600 /etc/pacworks/tls.key /tmp/tls.key &&
              exec docker-entrypoint.sh postgres -c listen_addresses=0.0.0.0 -c port=5432
              -c ssl=on -c ssl_cert_file=/etc/pacworks/tls.crt -c ssl_key_file=/tmp/tls.key
              -c hba_file=/etc/pacworks/pg_hba.conf -c max_connections=300 -c log_min_error_statement=panic
          envFrom: [{ secretRef: { name: postgres-variables } }]
          env:
            - { name: POSTGRES_INITDB_ARGS, value: --encoding=UTF8 --locale=C }
          volumeMounts:
            - { name: files, mountPath: /etc/pacworks, readOnly: true }
            - { name: files, mountPath: /docker-entrypoint-initdb.d, readOnly: true }
            - { name: data, mountPath: /var/lib/postgresql }
            - { name: tmp, mountPath: /tmp }
            - { name: socket, mountPath: /var/run/postgresql }
            - { name: shared, mountPath: /dev/shm }
          resources:
            requests: { cpu: 500m, memory: 1Gi }
          readinessProbe:
            exec: { command: [pg_isready, -h, 127.0.0.1] }
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
