# Drops from the log what no longer counts, and the ids of erased users.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: usher-log-compaction
spec:
  schedule: '0 1 * * *'
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 2
      activeDeadlineSeconds: 3600
      template:
        metadata:
          labels: { app.kubernetes.io/name: usher, app.kubernetes.io/component: compaction }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          restartPolicy: Never
          securityContext:
            runAsNonRoot: true
            runAsUser: 1000
            runAsGroup: 1000
            fsGroup: 1000
            fsGroupChangePolicy: OnRootMismatch
            seccompProfile: { type: RuntimeDefault }
          containers:
            - name: compact
              image: usher
              args: [log, compact]
              envFrom:
                - configMapRef: { name: usher }
              env:
                - { name: TMPDIR, value: /scratch }
                - name: PGPASSWORD
                  valueFrom:
                    secretKeyRef: { name: usher, key: postgres-password }
              resources:
                requests: { cpu: 500m, memory: 512Mi }
                limits: { memory: 1Gi }
              securityContext:
                readOnlyRootFilesystem: true
                allowPrivilegeEscalation: false
                capabilities: { drop: [ALL] }
              volumeMounts:
                - { name: scratch, mountPath: /scratch }
          volumes:
            - name: scratch
              emptyDir: {}
