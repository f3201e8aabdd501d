apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: usher-postgres
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: usher-postgres }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: usher }
      ports:
        - port: 5432
