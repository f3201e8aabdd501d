# The model store and downloaded data. Training writes it while pods on other nodes read it.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: usher-models
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 20Gi
