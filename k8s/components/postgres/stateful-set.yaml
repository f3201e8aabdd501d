apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: usher-postgres
spec:
  serviceName: usher-postgres
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: usher-postgres }
  template:
    metadata:
      labels: { app.kubernetes.io/name: usher-postgres }
    spec:
      automountServiceAccountToken: false
      securityContext:
        # The image's `postgres` user.
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: postgres
          image: postgres:18-trixie
          env:
            - { name: POSTGRES_USER, value: usher }
            - { name: POSTGRES_DB, value: usher }
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: { name: usher, key: postgres-password }
          ports:
            - { name: postgres, containerPort: 5432 }
          readinessProbe:
            exec:
              # Over TCP: while it sets up, the image runs a server on its socket alone.
              command: [pg_isready, --host=127.0.0.1, --username=usher]
            periodSeconds: 5
            timeoutSeconds: 3
          resources:
            requests: { cpu: 250m, memory: 512Mi }
            limits: { memory: 1Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /var/lib/postgresql }
            - { name: socket, mountPath: /var/run/postgresql }
            - { name: scratch, mountPath: /tmp }
      volumes:
        - name: socket
          emptyDir: {}
        - name: scratch
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 20Gi
