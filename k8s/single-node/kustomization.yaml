# For a cluster of one node, where all pods can share an ordinary volume. See docs/kubernetes.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: usher
resources:
  - ../base
components:
  - ../components/model-volume
  - ../components/postgres
images:
  - name: usher
    newName: registry.example.com/usher
    newTag: 0.1.0
