apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: usher
spec:
  maxUnavailable: 1
  # Pods that still wait for a model must not hold up the draining of a node.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: usher, app.kubernetes.io/component: service }
