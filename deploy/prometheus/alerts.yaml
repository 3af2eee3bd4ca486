# They expect every replica to be scraped, under a job whose name starts with "classgate".
groups:
  - name: classgate
    rules:
      - alert: ClassgateDown
        expr: absent(up{job=~"classgate.*"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No replica answers.

      - alert: ClassgateNotReady
        expr: >-
          sum by (instance) (rate(http_server_request_duration_seconds_count{
            job=~"classgate.*", http_route="/readyz", http_response_status_code="503"}[2m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot use its database, data folder or blob store. Its log says which."

      - alert: ClassgateErrors
        expr: >-
          sum(rate(http_server_request_duration_seconds_count{
            job=~"classgate.*", http_route=~"/v1/.*|/classgate.*", http_response_status_code=~"5.."}[5m]))
          / sum(rate(http_server_request_duration_seconds_count{
            job=~"classgate.*", http_route=~"/v1/.*|/classgate.*"}[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests fail."

      - alert: ClassgateRefusing
        expr: >-
          sum(rate(http_server_request_duration_seconds_count{
            job=~"classgate.*", http_route=~"/v1/.*|/classgate.*", http_response_status_code="429"}[5m]))
          / sum(rate(http_server_request_duration_seconds_count{
            job=~"classgate.*", http_route=~"/v1/.*|/classgate.*"}[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests are refused. Add API replicas, or raise a tenant's limits."

      - alert: ClassgateSlowCertificates
        expr: >-
          histogram_quantile(0.99, sum by (le) (rate(http_server_request_duration_seconds_bucket{
            job=~"classgate.*", http_route=~"/v1/certificates/[^/]+|.*/GetCertificate"}[5m]))) > 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: More than one device in a hundred waits over a second for its certificate.

      # Every replica reports the whole queue, so replicas are not added up.
      - alert: ClassgateQueueBehind
        expr: max(classgate_queue_age_seconds) > 300
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The oldest job has waited {{ $value | humanizeDuration }}. See that workers run, or add some.

      # A counter appears with its first count, which `increase` does not see.
      - alert: ClassgateJobsFail
        expr: >-
          sum(increase(classgate_jobs_total{outcome="failed"}[15m])) > 0
          or sum(classgate_jobs_total{outcome="failed"} unless classgate_jobs_total offset 15m)
        labels: {severity: warning}
        annotations:
          summary: Jobs ended without a verdict. The workers' logs have the reasons.

      - alert: ClassgateDeliveriesBehind
        expr: max(classgate_deliveries_pending) > 1000
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} callbacks and webhook events are pending. A receiver may be down."
