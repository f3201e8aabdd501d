# Usher, Prometheus and Grafana on one machine, reachable from that machine alone.
# See docs/kubernetes.md.
name: usher

services:
  usher:
    build: .
    command: [run, --wait-for-model]
    init: true
    read_only: true
    cap_drop: [ALL]
    volumes:
      - usher:/var/lib/usher
      # On disk: training's scratch files can take gigabytes.
      - /tmp
    environment:
      USHER_RUN_DATA: ${DATA:-}
      USHER_API_KEY: ${USHER_API_KEY:?set it to a key, such as the output of openssl rand -hex 32}
    ports: ['127.0.0.1:8080:8080']
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes:
      - ./k8s/compose/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ./k8s/monitoring/alerts.yaml:/etc/prometheus/alerts.yaml:ro
      - prometheus:/prometheus
    ports: ['127.0.0.1:9090:9090']
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.3.1
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/usher.json
    volumes:
      - ./k8s/compose/grafana-datasources.yaml:/etc/grafana/provisioning/datasources/usher.yaml:ro
      - ./k8s/compose/grafana-dashboards.yaml:/etc/grafana/provisioning/dashboards/usher.yaml:ro
      - ./k8s/components/monitoring/dashboard.json:/etc/grafana/dashboards/usher.json:ro
    ports: ['127.0.0.1:3000:3000']
    restart: unless-stopped

volumes:
  usher:
  prometheus:
