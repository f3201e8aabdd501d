# kustomization.yaml fills in the pod, from the nightly training.
apiVersion: batch/v1
kind: Job
metadata:
  name: usher-first-training
  annotations:
    # In place of --warm. Each apply makes this Job again, which must not undo a rollback.
    flag: --if-empty
spec:
  # PostgreSQL may still be starting.
  backoffLimit: 6
  activeDeadlineSeconds: 7200
  # A Job cannot be changed, so it must be gone before another image or setting is applied.
  ttlSecondsAfterFinished: 600
