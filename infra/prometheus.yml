global:
  scrape_interval: 15s

scrape_configs:
  - job_name: millrace
    # Docker's DNS answers a service's name with the address of each of its replicas.
    dns_sd_configs:
      - names: [api, planner, notifier, transfer, filter, compress, preview, vod, encode]
        type: A
        port: 9464
        refresh_interval: 15s
    relabel_configs:
      - source_labels: [__meta_dns_name]
        target_label: service
