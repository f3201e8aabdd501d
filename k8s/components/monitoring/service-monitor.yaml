# Its series get the Service's name as their `job`, which the alerts and the dashboard select.
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: usher
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: usher }
  endpoints:
    - { port: http, path: /metrics, interval: 15s }
