apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: usher
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: usher }
  minReplicas: 2
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
  behavior:
    # Loading a new model keeps every pod busy for a moment, which is no reason to add more.
    scaleUp: { stabilizationWindowSeconds: 60 }
