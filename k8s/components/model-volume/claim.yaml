# The model store. To share it among nodes, patch in ReadWriteMany and a storageClassName that offers it.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: usher-models
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 20Gi
