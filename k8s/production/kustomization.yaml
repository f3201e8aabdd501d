# Usher with its models on S3, PostgreSQL, its backups and monitoring. See docs/kubernetes.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: usher
resources:
  - ../base
components:
  - ../components/postgres
  - ../components/backup
  - ../components/monitoring
images:
  - name: usher
    newName: registry.example.com/usher
    newTag: 0.1.0
