# Keeps the models, and downloaded data, on a volume instead of S3.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - claim.yaml
configMapGenerator:
  - name: usher
    behavior: merge
    literals:
      - STORE=/var/lib/usher/model
patches:
  - target: { kind: Deployment, name: usher }
    patch: |
      - { op: replace, path: /spec/template/spec/volumes/0, value: { name: models, persistentVolumeClaim: { claimName: usher-models } } }
      - { op: add, path: /spec/template/spec/containers/0/volumeMounts/0/readOnly, value: true }
      - { op: add, path: /spec/template/spec/volumes/-, value: { name: cache, emptyDir: {} } }
      - { op: add, path: /spec/template/spec/containers/0/volumeMounts/-, value: { name: cache, mountPath: /var/cache/usher } }
      - { op: add, path: /spec/template/spec/containers/0/env/-, value: { name: USHER_CACHE, value: /var/cache/usher } }
  - target: { kind: CronJob, name: usher-nightly-training }
    patch: |
      - { op: replace, path: /spec/jobTemplate/spec/template/spec/volumes/0, value: { name: models, persistentVolumeClaim: { claimName: usher-models } } }
  - target: { kind: Job }
    patch: |
      - { op: replace, path: /spec/template/spec/volumes/0, value: { name: models, persistentVolumeClaim: { claimName: usher-models } } }
