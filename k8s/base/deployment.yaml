apiVersion: apps/v1
kind: Deployment
metadata:
  name: usher
spec:
  # The autoscaler sets the number of replicas. The first ones wait for the first training.
  progressDeadlineSeconds: 3600
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  selector:
    matchLabels: { app.kubernetes.io/name: usher, app.kubernetes.io/component: service }
  template:
    metadata:
      labels: { app.kubernetes.io/name: usher, app.kubernetes.io/component: service }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: usher, app.kubernetes.io/component: service }
      containers:
        - name: usher
          image: usher
          args: [serve, --wait-for-model]
          envFrom:
            - configMapRef: { name: usher }
          env:
            - name: USHER_API_KEY
              valueFrom:
                secretKeyRef: { name: usher, key: api-key }
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: { name: usher, key: postgres-password, optional: true }
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          # One worker holds 1.1 GiB at ml-latest's size, and twice that during a roll-over. All
          # pods roll over at once, so the peak is requested. A CPU limit would only add latency.
          resources:
            requests: { cpu: 1, memory: 2560Mi }
            limits: { memory: 3Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: models, mountPath: /var/lib/usher, readOnly: true }
      volumes:
        - name: models
          persistentVolumeClaim: { claimName: usher-models }
