apiVersion: batch/v1
kind: CronJob
metadata:
  name: usher-nightly-training
spec:
  schedule: '0 3 * * *'
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 2
      # The guard would hold the same model back again.
      podFailurePolicy:
        rules:
          - { action: FailJob, onExitCodes: { operator: In, values: [3] } }
      # A job that hung would otherwise keep every later one from starting.
      activeDeadlineSeconds: 7200
      template:
        metadata:
          labels: { app.kubernetes.io/name: usher, app.kubernetes.io/component: training }
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          enableServiceLinks: false
          # Keeps the trainer from being process 1, which SIGTERM does not end.
          shareProcessNamespace: true
          securityContext:
            runAsNonRoot: true
            runAsUser: 1000
            runAsGroup: 1000
            fsGroup: 1000
            fsGroupChangePolicy: OnRootMismatch
            seccompProfile: { type: RuntimeDefault }
          containers:
            - name: train
              image: usher
              args: [train, --warm]
              envFrom:
                - configMapRef: { name: usher }
              env:
                - { name: TMPDIR, value: /scratch }
                - name: USHER_TRAIN_OUT
                  valueFrom:
                    configMapKeyRef: { name: usher, key: STORE }
                - name: USHER_MODELS_MODEL
                  valueFrom:
                    configMapKeyRef: { name: usher, key: STORE }
                - name: AWS_ACCESS_KEY_ID
                  valueFrom:
                    secretKeyRef: { name: usher, key: aws-access-key-id, optional: true }
                - name: AWS_SECRET_ACCESS_KEY
                  valueFrom:
                    secretKeyRef: { name: usher, key: aws-secret-access-key, optional: true }
                - name: PGPASSWORD
                  valueFrom:
                    secretKeyRef: { name: usher, key: postgres-password, optional: true }
              # Training peaks at 3.2 GiB at ml-latest's size, on two cores.
              resources:
                requests: { cpu: 2, memory: 3584Mi, ephemeral-storage: 7Gi }
                limits: { memory: 5Gi }
              securityContext:
                readOnlyRootFilesystem: true
                allowPrivilegeEscalation: false
                capabilities: { drop: [ALL] }
              volumeMounts:
                - { name: models, mountPath: /var/lib/usher }
                - { name: scratch, mountPath: /scratch }
          volumes:
            # The cache of the store, and downloaded data.
            - name: models
              emptyDir: {}
            - name: scratch
              emptyDir: {}
