apiVersion: v1
kind: Service
metadata:
  name: usher-postgres
spec:
  clusterIP: None
  selector: { app.kubernetes.io/name: usher-postgres }
  ports:
    - { name: postgres, port: 5432, targetPort: postgres }
