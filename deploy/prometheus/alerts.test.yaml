# promtool test rules alerts.test.yaml
rule_files: [alerts.yaml]
tests:
  - name: a healthy service raises nothing, whatever another service does
    interval: 1m
    input_series:
      - {series: 'up{job="classgate", instance="a"}', values: 1x60}
      - {series: 'up{job="classgate", instance="b"}', values: 0x60}
      - series: http_server_request_duration_seconds_count{job="classgate", http_route="/v1/verifications", http_response_status_code="200"}
        values: 0+1000x60
      - series: http_server_request_duration_seconds_count{job="classgate", http_route="/v1/verifications", http_response_status_code="503"}
        values: 0+5x60
      - series: http_server_request_duration_seconds_count{job="classgate", http_route="/v1/verifications", http_response_status_code="429"}
        values: 0+40x60
      - series: http_server_request_duration_seconds_count{job="another", http_route="/v1/things", http_response_status_code="500"}
        values: 0+1000x60
      - series: http_server_request_duration_seconds_bucket{job="classgate", http_route="/v1/certificates/{sha256}", le="1"}
        values: 0+995x60
      - series: http_server_request_duration_seconds_bucket{job="classgate", http_route="/v1/certificates/{sha256}", le="+Inf"}
        values: 0+1000x60
      - {series: 'classgate_queue_age_seconds{instance="a"}', values: 200x60}
      - {series: 'classgate_queue_age_seconds{instance="b"}', values: 200x60}
      - {series: 'classgate_deliveries_pending{instance="a"}', values: 600x60}
      - {series: 'classgate_deliveries_pending{instance="b"}', values: 600x60}
      - {series: 'classgate_jobs_total{outcome="failed"}', values: 3x60}
      - {series: 'classgate_jobs_total{outcome="done"}', values: 0+100x60}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 45m, exp_samples: []}

  - name: nothing answers
    interval: 1m
    input_series:
      - {series: 'up{job="classgate", instance="a"}', values: 1 1 0x10}
    alert_rule_test:
      - {alertname: ClassgateDown, eval_time: 3m, exp_alerts: []}
      - alertname: ClassgateDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No replica answers.}

  - name: requests fail, are refused and are slow
    interval: 1m
    input_series:
      - series: http_server_request_duration_seconds_count{job="classgate", instance="a", http_route="/readyz", http_response_status_code="503"}
        values: 0+6x30
      - series: http_server_request_duration_seconds_count{job="classgate", http_route="/v1/verifications", http_response_status_code="200"}
        values: 0+70x30
      - series: http_server_request_duration_seconds_count{job="classgate", http_route="/v1/verifications", http_response_status_code="429"}
        values: 0+20x30
      - series: http_server_request_duration_seconds_count{job="classgate", http_route="/classgate.v1.VerificationService/Verify", http_response_status_code="503"}
        values: 0+10x30
      - series: http_server_request_duration_seconds_bucket{job="classgate", http_route="/v1/certificates/{sha256}", le="1"}
        values: 0+90x30
      - series: http_server_request_duration_seconds_bucket{job="classgate", http_route="/v1/certificates/{sha256}", le="10"}
        values: 0+100x30
      - series: http_server_request_duration_seconds_bucket{job="classgate", http_route="/v1/certificates/{sha256}", le="+Inf"}
        values: 0+100x30
    alert_rule_test:
      - alertname: ClassgateNotReady
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: a cannot use its database, data folder or blob store. Its log says which.
      - alertname: ClassgateErrors
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: 10% of requests fail.}
      - alertname: ClassgateRefusing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: 20% of requests are refused. Add API replicas, or raise a tenant's limits.
      - alertname: ClassgateSlowCertificates
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: More than one device in a hundred waits over a second for its certificate.

  - name: work piles up
    interval: 1m
    input_series:
      - {series: classgate_queue_age_seconds, values: 0+60x40}
      - {series: classgate_deliveries_pending, values: 1500x40}
    alert_rule_test:
      - {alertname: ClassgateQueueBehind, eval_time: 10m, exp_alerts: []}
      - alertname: ClassgateQueueBehind
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: The oldest job has waited 12m 0s. See that workers run, or add some.
      - alertname: ClassgateDeliveriesBehind
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: 1500 callbacks and webhook events are pending. A receiver may be down.}

  - name: the first failed job is seen, and so is a later one
    interval: 1m
    input_series:
      - {series: 'classgate_jobs_total{outcome="failed"}', values: _x20 1x30 2x10}
    alert_rule_test:
      - alertname: ClassgateJobsFail
        eval_time: 22m
        exp_alerts: &failing
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Jobs ended without a verdict. The workers' logs have the reasons.}
      - {alertname: ClassgateJobsFail, eval_time: 45m, exp_alerts: []}
      - {alertname: ClassgateJobsFail, eval_time: 55m, exp_alerts: *failing}
