apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - autoscaler.yaml
  - disruption-budget.yaml
  - nightly-training.yaml
  - first-training.yaml
labels:
  - pairs:
      app.kubernetes.io/name: usher
configMapGenerator:
  # Any flag can be set here, as USHER_<COMMAND>_<FLAG>.
  - name: usher
    literals:
      # Put your own bucket here, and add AWS_REGION or AWS_ENDPOINT_URL.
      - STORE=s3://example-bucket/usher
      - USHER_CACHE=/var/lib/usher/cache
      # Name your own data here, as USHER_TRAIN_DATA=PATH. Without it, training has only the log.
      # As many as the job requests. Without a CPU limit, the default is every core of the node.
      - USHER_TRAIN_THREADS=2
      # Goes on serving after SIGTERM, until every proxy has dropped the pod.
      - USHER_SERVE_DRAIN_SECONDS=10
replacements:
  - source:
      kind: CronJob
      name: usher-nightly-training
      fieldPath: spec.jobTemplate.spec.template
    targets:
      - select: { kind: Job, name: usher-first-training }
        fieldPaths: [spec.template]
        options: { create: true }
  - source:
      kind: Job
      name: usher-first-training
      fieldPath: metadata.annotations.flag
    targets:
      - select: { kind: Job, name: usher-first-training }
        fieldPaths: [spec.template.spec.containers.0.args.1]
  - source:
      kind: CronJob
      name: usher-nightly-training
      fieldPath: spec.jobTemplate.spec.podFailurePolicy
    targets:
      - select: { kind: Job, name: usher-first-training }
        fieldPaths: [spec.podFailurePolicy]
        options: { create: true }
