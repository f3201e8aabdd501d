apiVersion: batch/v1
kind: CronJob
metadata:
  name: usher-log-backup
spec:
  schedule: '0 2 * * *'
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 2
      activeDeadlineSeconds: 3600
      template:
        metadata:
          labels: { app.kubernetes.io/name: usher, app.kubernetes.io/component: backup }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          restartPolicy: Never
          securityContext:
            runAsNonRoot: true
            runAsUser: 999
            runAsGroup: 999
            fsGroup: 999
            fsGroupChangePolicy: OnRootMismatch
            seccompProfile: { type: RuntimeDefault }
          containers:
            - name: backup
              image: postgres:18-trixie
              command: [sh, -ec]
              # A dump gets its name only once it is whole, and old ones go only after that.
              args:
                - |
                  pg_dump --table=usher_log --table=usher_batches --clean --if-exists --no-owner \
                    --compress=6 --file="$BACKUPS/draft" "$LOG"
                  mv "$BACKUPS/draft" "$BACKUPS/log-`date -u +%Y%m%dT%H%M%SZ`.sql.gz"
                  find "$BACKUPS" -maxdepth 1 -name 'log-*.sql.gz' -mtime +13 -delete
              env:
                - { name: BACKUPS, value: /backups }
                - name: LOG
                  valueFrom:
                    configMapKeyRef: { name: usher, key: USHER_SERVE_RATINGS_LOG }
                - name: PGPASSWORD
                  valueFrom:
                    secretKeyRef: { name: usher, key: postgres-password }
              resources:
                requests: { cpu: 250m, memory: 128Mi }
                limits: { memory: 512Mi }
              securityContext:
                readOnlyRootFilesystem: true
                allowPrivilegeEscalation: false
                capabilities: { drop: [ALL] }
              volumeMounts:
                - { name: backups, mountPath: /backups }
          volumes:
            - name: backups
              persistentVolumeClaim: { claimName: usher-backups }
