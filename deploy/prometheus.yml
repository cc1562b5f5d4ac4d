scrape_configs:
  - job_name: strikebook
    scrape_interval: 5s
    authorization:
      credentials_file: /run/secrets/token
    static_configs:
      - targets: ["strikebook:17080"]
