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
                - name: PGPASSWORD
                  valueFrom:
                    secretKeyRef: { name: usher, key: postgres-password, optional: true }
              # Training peaks at 3.2 GiB at ml-latest's size, on two cores.
              resources:
                requests: { cpu: 2, memory: 3584Mi, ephemeral-storage: 4Gi }
                limits: { memory: 5Gi }
              securityContext:
                readOnlyRootFilesystem: true
                allowPrivilegeEscalation: false
                capabilities: { drop: [ALL] }
              volumeMounts:
                - { name: models, mountPath: /var/lib/usher }
                - { name: scratch, mountPath: /scratch }
          volumes:
            - name: models
              persistentVolumeClaim: { claimName: usher-models }
            - name: scratch
              emptyDir: {}
