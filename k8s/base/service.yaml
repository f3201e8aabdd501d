apiVersion: v1
kind: Service
metadata:
  name: usher
spec:
  selector: { app.kubernetes.io/name: usher, app.kubernetes.io/component: service }
  ports:
    - { name: http, port: 80, targetPort: http }
