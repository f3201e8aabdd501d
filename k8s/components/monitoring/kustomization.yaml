# For the Prometheus Operator, and for Grafana's dashboard sidecar.
# `make monitoring` writes prometheus-rule.yaml and dashboard.json, from k8s/monitoring.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - service-monitor.yaml
  - prometheus-rule.yaml
configMapGenerator:
  - name: usher-dashboard
    files: [usher.json=dashboard.json]
    options:
      # Under a new name each time, old copies would pile up in Grafana.
      disableNameSuffixHash: true
      labels: { grafana_dashboard: '1' }
