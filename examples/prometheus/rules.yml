# Written by tapir-ts monitoring. Change the API and run that again.
groups:
  - name: tapir_requests
    rules:
      - record: endpoint:tapir_request:rate5m
        expr: sum by (job, method, path) (rate(tapir_request_total{job="bookshop"}[5m]))
      - record: endpoint:tapir_request_errors:ratio_rate5m
        expr: sum by (job, method, path) (rate(tapir_request_total{job="bookshop", status="5xx"}[5m])) / clamp_min(sum by (job, method, path) (rate(tapir_request_total{job="bookshop"}[5m])), 1e-9)
      - record: endpoint:tapir_request_errors:ratio_rate30m
        expr: sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}", status="5xx"}[30m])) / clamp_min(sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}"}[30m])), 1e-9)
      - record: endpoint:tapir_request_errors:ratio_rate1h
        expr: sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}", status="5xx"}[1h])) / clamp_min(sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}"}[1h])), 1e-9)
      - record: endpoint:tapir_request_errors:ratio_rate2h
        expr: sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}", status="5xx"}[2h])) / clamp_min(sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}"}[2h])), 1e-9)
      - record: endpoint:tapir_request_errors:ratio_rate6h
        expr: sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}", status="5xx"}[6h])) / clamp_min(sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}"}[6h])), 1e-9)
      - record: endpoint:tapir_request_errors:ratio_rate1d
        expr: sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}", status="5xx"}[1d])) / clamp_min(sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}"}[1d])), 1e-9)
      - record: endpoint:tapir_request_errors:ratio_rate3d
        expr: sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}", status="5xx"}[3d])) / clamp_min(sum by (job, method, path) (rate(tapir_request_total{job="bookshop", method="GET", path="/books/{id}"}[3d])), 1e-9)
      - record: endpoint:tapir_request_slow:ratio_rate5m
        expr: 1 - clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", phase="headers"}[5m]) or rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", status="aborted"}[5m])), 1e-9) / clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", phase="headers"}[5m]) or rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", status="aborted"}[5m])), 1e-9)
      - record: endpoint:tapir_request_slow:ratio_rate30m
        expr: 1 - clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", phase="headers"}[30m]) or rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", status="aborted"}[30m])), 1e-9) / clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", phase="headers"}[30m]) or rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", status="aborted"}[30m])), 1e-9)
      - record: endpoint:tapir_request_slow:ratio_rate1h
        expr: 1 - clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", phase="headers"}[1h]) or rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", status="aborted"}[1h])), 1e-9) / clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", phase="headers"}[1h]) or rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", status="aborted"}[1h])), 1e-9)
      - record: endpoint:tapir_request_slow:ratio_rate2h
        expr: 1 - clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", phase="headers"}[2h]) or rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", status="aborted"}[2h])), 1e-9) / clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", phase="headers"}[2h]) or rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", status="aborted"}[2h])), 1e-9)
      - record: endpoint:tapir_request_slow:ratio_rate6h
        expr: 1 - clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", phase="headers"}[6h]) or rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", status="aborted"}[6h])), 1e-9) / clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", phase="headers"}[6h]) or rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", status="aborted"}[6h])), 1e-9)
      - record: endpoint:tapir_request_slow:ratio_rate1d
        expr: 1 - clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", phase="headers"}[1d]) or rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", status="aborted"}[1d])), 1e-9) / clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", phase="headers"}[1d]) or rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", status="aborted"}[1d])), 1e-9)
      - record: endpoint:tapir_request_slow:ratio_rate3d
        expr: 1 - clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", phase="headers"}[3d]) or rate(tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books/{id}", le="0.25", status="aborted"}[3d])), 1e-9) / clamp_min(sum by (job, method, path) (rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", phase="headers"}[3d]) or rate(tapir_request_duration_seconds_count{job="bookshop", method="GET", path="/books/{id}", status="aborted"}[3d])), 1e-9)
      - alert: HighErrorRate
        expr: endpoint:tapir_request_errors:ratio_rate5m{job="bookshop"} > 0.05 unless endpoint:tapir_request_errors:ratio_rate5m{job="bookshop", method="GET", path="/books/{id}"}
        for: 5m
        labels:
          severity: page
          endpoint: "{{ $labels.method }} {{ $labels.path }}"
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests to {{ $labels.method }} {{ $labels.path }} fail"
      - alert: AvailabilityBudgetBurn
        expr: (endpoint:tapir_request_errors:ratio_rate1h{job="bookshop", method="GET", path="/books/{id}"} > 14.4 * 0.001 and endpoint:tapir_request_errors:ratio_rate5m{job="bookshop", method="GET", path="/books/{id}"} > 14.4 * 0.001) or (endpoint:tapir_request_errors:ratio_rate6h{job="bookshop", method="GET", path="/books/{id}"} > 6 * 0.001 and endpoint:tapir_request_errors:ratio_rate30m{job="bookshop", method="GET", path="/books/{id}"} > 6 * 0.001)
        labels:
          severity: page
          endpoint: get
          method: GET
          path: /books/{id}
        annotations:
          summary: get (GET /books/{id}) is spending its availability budget too fast
          description: "{{ $value | humanizePercentage }} of its requests fail. Its objective is 99.9%."
      - alert: AvailabilityBudgetBurn
        expr: (endpoint:tapir_request_errors:ratio_rate1d{job="bookshop", method="GET", path="/books/{id}"} > 3 * 0.001 and endpoint:tapir_request_errors:ratio_rate2h{job="bookshop", method="GET", path="/books/{id}"} > 3 * 0.001) or (endpoint:tapir_request_errors:ratio_rate3d{job="bookshop", method="GET", path="/books/{id}"} > 1 * 0.001 and endpoint:tapir_request_errors:ratio_rate6h{job="bookshop", method="GET", path="/books/{id}"} > 1 * 0.001)
        labels:
          severity: ticket
          endpoint: get
          method: GET
          path: /books/{id}
        annotations:
          summary: get (GET /books/{id}) is spending its availability budget too fast
          description: "{{ $value | humanizePercentage }} of its requests fail. Its objective is 99.9%."
      - alert: LatencyBudgetBurn
        expr: (endpoint:tapir_request_slow:ratio_rate1h{job="bookshop", method="GET", path="/books/{id}"} > 14.4 * 0.01 and endpoint:tapir_request_slow:ratio_rate5m{job="bookshop", method="GET", path="/books/{id}"} > 14.4 * 0.01) or (endpoint:tapir_request_slow:ratio_rate6h{job="bookshop", method="GET", path="/books/{id}"} > 6 * 0.01 and endpoint:tapir_request_slow:ratio_rate30m{job="bookshop", method="GET", path="/books/{id}"} > 6 * 0.01)
        labels:
          severity: page
          endpoint: get
          method: GET
          path: /books/{id}
        annotations:
          summary: get (GET /books/{id}) is spending its latency budget too fast
          description: "{{ $value | humanizePercentage }} of its requests take over 250 ms. Its objective is 99% within 250 ms."
      - alert: LatencyBudgetBurn
        expr: (endpoint:tapir_request_slow:ratio_rate1d{job="bookshop", method="GET", path="/books/{id}"} > 3 * 0.01 and endpoint:tapir_request_slow:ratio_rate2h{job="bookshop", method="GET", path="/books/{id}"} > 3 * 0.01) or (endpoint:tapir_request_slow:ratio_rate3d{job="bookshop", method="GET", path="/books/{id}"} > 1 * 0.01 and endpoint:tapir_request_slow:ratio_rate6h{job="bookshop", method="GET", path="/books/{id}"} > 1 * 0.01)
        labels:
          severity: ticket
          endpoint: get
          method: GET
          path: /books/{id}
        annotations:
          summary: get (GET /books/{id}) is spending its latency budget too fast
          description: "{{ $value | humanizePercentage }} of its requests take over 250 ms. Its objective is 99% within 250 ms."
