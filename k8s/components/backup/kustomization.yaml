# Dumps the ratings log every night to a volume of its own, and keeps two weeks of dumps.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - backup.yaml
  - claim.yaml
