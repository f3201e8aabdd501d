# For `promtool test rules`. Each alert meets a case that it must report, and one that it must not.
rule_files: [alerts.yaml]
tests:
  - name: one replica goes down, and then the other
    interval: 1m
    input_series:
      - { series: 'up{job="usher", namespace="a", instance="1"}', values: 0x20 }
      - { series: 'up{job="usher", namespace="a", instance="2"}', values: 1x9 0x10 }
    alert_rule_test:
      - { alertname: UsherDown, eval_time: 11m }
      - alertname: UsherDown
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: critical, namespace: a }
            exp_annotations: &down
              summary: No replica answers. Look at the pods' events and logs.

  - name: there is nothing to scrape
    interval: 1m
    input_series:
      - { series: 'up{job="other"}', values: 1x5 }
    alert_rule_test:
      - alertname: UsherDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: critical, job: usher }
            exp_annotations: *down

  - name: one replica gets its first model, and the other never does
    interval: 1m
    input_series:
      - { series: 'up{job="usher", instance="1"}', values: 1x40 }
      - { series: 'up{job="usher", instance="2"}', values: 1x40 }
      - { series: 'usher_model_info{job="usher", instance="1", version="v"}', values: _x10 1x30 }
      - { series: 'usher_model_trained_timestamp_seconds{job="usher"}', values: 0x2000 }
    alert_rule_test:
      - { alertname: UsherHasNoModel, eval_time: 29m }
      - { alertname: UsherModelStale, eval_time: 32h }
      - alertname: UsherHasNoModel
        eval_time: 31m
        exp_alerts:
          - exp_labels: { severity: critical, job: usher, instance: '2' }
            exp_annotations:
              summary: A replica has no model to serve. Look at the training job, the model store and the ratings log.

  - name: writes fail among many more reads, and a probe answers 503
    interval: 1m
    input_series:
      - series: usher_http_request_duration_seconds_count{job="usher", route="/ratings", status="200"}
        values: 0+9x20
      - series: usher_http_request_duration_seconds_count{job="usher", route="/ratings", status="503"}
        values: 0+1x20
      - series: usher_http_request_duration_seconds_count{job="usher", route="/recommend", status="200"}
        values: 0+10000x20
      - series: usher_http_request_duration_seconds_count{job="usher", route="/recommend", status="400"}
        values: 0+5000x20
      - series: usher_http_request_duration_seconds_count{job="usher", route="/recommend", status="500"}
        values: 0+10x20
      - series: usher_http_request_duration_seconds_count{job="usher", route="/readyz", status="503"}
        values: 0+12x20
    alert_rule_test:
      - { alertname: UsherServerErrors, eval_time: 4m }
      - alertname: UsherServerErrors
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: critical, route: /ratings }
            exp_annotations:
              summary: /ratings fails 10% of its requests.

  - name: recommendations are slow, searches are fast, and an export is long
    interval: 1m
    input_series:
      - series: usher_http_request_duration_seconds_bucket{job="usher", route="/recommend", le="0.25"}
        values: 0+95x20
      - series: usher_http_request_duration_seconds_bucket{job="usher", route="/recommend", le="1"}
        values: 0+100x20
      - series: usher_http_request_duration_seconds_bucket{job="usher", route="/recommend", le="+Inf"}
        values: 0+100x20
      - series: usher_http_request_duration_seconds_bucket{job="usher", route="/movies", le="0.25"}
        values: 0+100x20
      - series: usher_http_request_duration_seconds_bucket{job="usher", route="/movies", le="+Inf"}
        values: 0+100x20
      - series: usher_http_request_duration_seconds_bucket{job="usher", route="/reverse-nn", le="1"}
        values: 0x20
      - series: usher_http_request_duration_seconds_bucket{job="usher", route="/reverse-nn", le="+Inf"}
        values: 0+1x20
    alert_rule_test:
      - { alertname: UsherSlow, eval_time: 9m }
      - alertname: UsherSlow
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning, route: /recommend }
            exp_annotations:
              summary: The p99 of /recommend is above 250 ms.

  - name: one replica stalls for a second, and the other three times for three seconds
    interval: 1m
    input_series:
      - series: usher_event_loop_stalled_seconds_total{job="usher", instance="1"}
        values: 0x7 1x12
      - series: usher_event_loop_stalled_seconds_total{job="usher", instance="2"}
        values: 0x7 9x12
    alert_rule_test:
      - { alertname: UsherEventLoopBlocked, eval_time: 15m }
      - alertname: UsherEventLoopBlocked
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: warning, job: usher, instance: '2' }
            exp_annotations:
              summary: Requests wait for a busy replica. Add replicas, or give them more CPU.

  - name: some users are unknown in one installation, and most in another
    interval: 1m
    input_series:
      - series: usher_recommendations_total{job="usher", namespace="a", fallback="none"}
        values: 0+80x40
      - series: usher_recommendations_total{job="usher", namespace="a", fallback="popular"}
        values: 0+20x40
      - series: usher_recommendations_total{job="usher", namespace="b", fallback="none"}
        values: 0+20x40
      - series: usher_recommendations_total{job="usher", namespace="b", fallback="popular"}
        values: 0+80x40
    alert_rule_test:
      - alertname: UsherMostlyFallback
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: warning, namespace: b }
            exp_annotations:
              summary: Most users are unknown to the model. Check that callers send its ids.

  - name: a nightly training is missed
    interval: 1m
    input_series:
      - { series: 'usher_model_trained_timestamp_seconds{job="usher"}', values: 1x2000 }
    alert_rule_test:
      - { alertname: UsherModelStale, eval_time: 29h }
      - alertname: UsherModelStale
        eval_time: 31h
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: The model is over 30 hours old. Look at the nightly training.

  - name: a version is refused once in one installation, and at every try in another
    interval: 1m
    input_series:
      - series: usher_model_loads_total{job="usher", namespace="a", result="failure"}
        values: 0 1x20
      - series: usher_model_loads_total{job="usher", namespace="a", result="success"}
        values: 0+1x20
      - series: usher_model_loads_total{job="usher", namespace="b", result="failure"}
        values: 0+1x20
    alert_rule_test:
      - alertname: UsherModelRefused
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: warning, namespace: b }
            exp_annotations:
              summary: The current version does not load. Train again, or run `usher models rollback`.

  - name: one replica loses the ratings log
    interval: 1m
    input_series:
      - { series: 'usher_ratings_log_lag_seconds{job="usher", instance="1"}', values: 0.2x10 }
      - { series: 'usher_ratings_log_lag_seconds{job="usher", instance="2"}', values: 0+60x10 }
    alert_rule_test:
      - { alertname: UsherRatingsLogBehind, eval_time: 2m }
      - alertname: UsherRatingsLogBehind
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: warning, job: usher, instance: '2' }
            exp_annotations:
              summary: A replica does not see new ratings. Look at the ratings log's database.

  - name: a write fails, and five minutes later one succeeds on another replica
    interval: 1m
    input_series:
      - series: usher_last_write_timestamp_seconds{job="usher", instance="1", result="failure"}
        values: 0 60x10
      - series: usher_last_write_timestamp_seconds{job="usher", instance="2", result="success"}
        values: 0x5 360x5
    alert_rule_test:
      - { alertname: UsherWritesFail, eval_time: 2m }
      - { alertname: UsherWritesFail, eval_time: 7m }
      - alertname: UsherWritesFail
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No write has succeeded since one failed. The service's log has the cause.

  - name: a model is held back, and the store goes away
    interval: 1m
    input_series:
      - { series: 'usher_model_held_back{job="usher"}', values: 0x2 1x20 }
      - { series: 'usher_model_store_unreachable{job="usher"}', values: 0x2 1x20 }
    alert_rule_test:
      - { alertname: UsherModelHeldBack, eval_time: 2m }
      - { alertname: UsherStoreUnreachable, eval_time: 12m }
      - alertname: UsherModelHeldBack
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: The guard did not publish the latest training. `usher models list` says why.
      - alertname: UsherStoreUnreachable
        eval_time: 14m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: The model store does not answer, so no new model or replica can start.

  - name: trainings fail once here, and again and again there
    interval: 1m
    input_series:
      - { series: 'usher_training_failures{job="usher", namespace="a"}', values: 1x10 }
      - { series: 'usher_training_failures{job="usher", namespace="b"}', values: 0+1x10 }
    alert_rule_test:
      - { alertname: UsherTrainingFails, eval_time: 6m }
      - alertname: UsherTrainingFails
        eval_time: 8m
        exp_alerts:
          - exp_labels: { severity: warning, namespace: b }
            exp_annotations:
              summary: Trainings keep failing. `GET /trainings` says why.

  - name: an old model has nothing new to learn
    interval: 1m
    input_series:
      - { series: 'usher_model_trained_timestamp_seconds{job="usher"}', values: 1x2000 }
      - { series: 'usher_training_up_to_date{job="usher"}', values: 1x2000 }
    alert_rule_test:
      - { alertname: UsherModelStale, eval_time: 32h }
