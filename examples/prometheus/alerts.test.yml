# promtool test rules examples/prometheus/alerts.test.yml
rule_files:
  - alerts.yml

tests:
  - name: errors are summed over instances, and a 4xx is not one
    interval: 1m
    input_series:
      - series: tapir_request_total{job="bookshop", instance="a", method="POST", path="/books", status="2xx"}
        values: 0+90x15
      - series: tapir_request_total{job="bookshop", instance="b", method="POST", path="/books", status="5xx"}
        values: 0+10x15
      - series: tapir_request_total{job="bookshop", instance="a", method="GET", path="/books/{id}", status="4xx"}
        values: 0+99x15
      - series: tapir_request_total{job="bookshop", instance="a", method="GET", path="/books/{id}", status="5xx"}
        values: 0+1x15
    alert_rule_test:
      - alertname: HighErrorRate
        eval_time: 4m
        exp_alerts: []
      - alertname: HighErrorRate
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: page, job: bookshop, method: POST, path: /books }
            exp_annotations: { summary: 10% of POST /books fail }

  - name: slow headers raise the alert, and a long stream does not
    interval: 1m
    input_series:
      - series: tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books", phase="headers", le="0.5"}
        values: 0+90x15
      - series: tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books", phase="headers", le="1"}
        values: 0+100x15
      - series: tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/books", phase="headers", le="+Inf"}
        values: 0+100x15
      - series: tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/events", phase="headers", le="0.5"}
        values: 0+100x15
      - series: tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/events", phase="headers", le="+Inf"}
        values: 0+100x15
      - series: tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/events", phase="body", le="10"}
        values: 0+0x15
      - series: tapir_request_duration_seconds_bucket{job="bookshop", method="GET", path="/events", phase="body", le="+Inf"}
        values: 0+100x15
    alert_rule_test:
      - alertname: HighLatency
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: ticket, job: bookshop, method: GET, path: /books }
            exp_annotations: { summary: 1 in 20 of GET /books take over 750ms }
