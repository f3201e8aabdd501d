# alerts.test.yaml tests these. After a change, run `make monitoring`.
groups:
  - name: usher
    rules:
      - alert: UsherDown
        expr: max by (namespace) (up{job="usher"}) == 0 or absent(up{job="usher"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No replica answers. Look at the pods' events and logs.

      - alert: UsherHasNoModel
        expr: up{job="usher"} == 1 unless on (namespace, instance) usher_model_info{job="usher"}
        for: 30m
        labels: { severity: critical }
        annotations:
          summary: A replica has no model to serve. Look at the training job, the model store and the ratings log.

      - alert: UsherServerErrors
        expr: |
          sum by (namespace, route) (rate(usher_http_request_duration_seconds_count{job="usher", route!="/readyz", status=~"5.."}[5m]))
            / sum by (namespace, route) (rate(usher_http_request_duration_seconds_count{job="usher"}[5m]))
            > 0.01
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.route }} fails {{ $value | humanizePercentage }} of its requests.'

      # However seldom writes come, which a rate would miss. The replica that last succeeded may be gone.
      - alert: UsherWritesFail
        expr: |
          max by (namespace) (usher_last_write_timestamp_seconds{job="usher", result="failure"})
            > max by (namespace) (max_over_time(usher_last_write_timestamp_seconds{job="usher", result="success"}[7d]))
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No write has succeeded since one failed. The service's log has the cause.

      # Only the routes that a person waits for. The others may rightly take long.
      - alert: UsherSlow
        expr: |
          histogram_quantile(0.99, sum by (namespace, route, le) (rate(usher_http_request_duration_seconds_bucket{job="usher", route=~"/recommend|/movies.*|/users.*"}[5m])))
            > 0.25
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The p99 of {{ $labels.route }} is above 250 ms.

      - alert: UsherEventLoopBlocked
        expr: increase(usher_event_loop_stalled_seconds_total{job="usher"}[5m]) > 5
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: Requests wait for a busy replica. Add replicas, or give them more CPU.

      - alert: UsherMostlyFallback
        expr: |
          sum by (namespace) (rate(usher_recommendations_total{job="usher", fallback="popular"}[15m]))
            / sum by (namespace) (rate(usher_recommendations_total{job="usher"}[15m]))
            > 0.5
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: Most users are unknown to the model. Check that callers send its ids.

      # One nightly training may be late, but not missed. Before the first model the time is 0.
      - alert: UsherModelStale
        expr: |
          time() - min by (namespace) (usher_model_trained_timestamp_seconds{job="usher"} > 0) > 30 * 3600
            unless on (namespace) usher_training_up_to_date{job="usher"} == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The model is over 30 hours old. Look at the nightly training.

      # One failure is tried again within seconds.
      - alert: UsherTrainingFails
        expr: max by (namespace) (usher_training_failures{job="usher"}) >= 2
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Trainings keep failing. `GET /trainings` says why.

      - alert: UsherModelRefused
        expr: sum by (namespace) (increase(usher_model_loads_total{job="usher", result="failure"}[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The current version does not load. Train again, or run `usher models rollback`.

      - alert: UsherModelHeldBack
        expr: max by (namespace) (usher_model_held_back{job="usher"}) == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: The guard did not publish the latest training. `usher models list` says why.

      - alert: UsherStoreUnreachable
        expr: max by (namespace) (usher_model_store_unreachable{job="usher"}) == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The model store does not answer, so no new model or replica can start.

      - alert: UsherRatingsLogBehind
        expr: usher_ratings_log_lag_seconds{job="usher"} > 30
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: A replica does not see new ratings. Look at the ratings log's database.
