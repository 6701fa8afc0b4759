global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - rules.yml

scrape_configs:
  - job_name: bookshop
    authorization:
      credentials: scrape-secret
    static_configs:
      - targets: ["127.0.0.1:8080", "127.0.0.1:8081"]
