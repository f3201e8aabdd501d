# One PostgreSQL server, as the ratings log that all replicas share.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - stateful-set.yaml
  - service.yaml
  - network-policy.yaml
  - compaction.yaml
configMapGenerator:
  # The password comes as PGPASSWORD, so it needs no escaping and stays out of the ConfigMap.
  - name: usher
    behavior: merge
    literals:
      - USHER_SERVE_RATINGS_LOG=postgres://usher@usher-postgres:5432/usher
      - USHER_TRAIN_RATINGS_LOG=postgres://usher@usher-postgres:5432/usher
      - USHER_LOG_RATINGS_LOG=postgres://usher@usher-postgres:5432/usher
