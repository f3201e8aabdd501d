apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: usher-backups
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 20Gi
