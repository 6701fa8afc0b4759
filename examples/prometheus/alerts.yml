groups:
  - name: tapir
    rules:
      - alert: HighErrorRate
        expr: |
          sum by (job, method, path) (rate(tapir_request_total{status="5xx"}[5m]))
            / sum by (job, method, path) (rate(tapir_request_total[5m]))
          > 0.05
        for: 5m
        labels:
          severity: page
        annotations:
          summary: "{{ $value | humanizePercentage }} of {{ $labels.method }} {{ $labels.path }} fail"

      # To the headers, since the body of a stream or a WebSocket is meant to last.
      - alert: HighLatency
        expr: |
          histogram_quantile(
            0.95,
            sum by (job, method, path, le) (rate(tapir_request_duration_seconds_bucket{phase="headers"}[5m]))
          ) > 0.5
        for: 5m
        labels:
          severity: ticket
        annotations:
          summary: "1 in 20 of {{ $labels.method }} {{ $labels.path }} take over {{ $value | humanizeDuration }}"
