# For version 1 or later of the chart nats/nats, as the release "nats".
config:
  cluster:
    enabled: true
    replicas: 3
  jetstream:
    enabled: true
    fileStore:
      pvc: { size: 50Gi }
    # The streams of the CDN route are kept in memory.
    memoryStore:
      enabled: true
      maxSize: 512Mi
    merge:
      sync_interval: always
  merge:
    authorization:
      token: << $MILLRACE_NATS_TOKEN >>

container:
  env:
    MILLRACE_NATS_TOKEN:
      valueFrom:
        secretKeyRef: { name: millrace, key: MILLRACE_NATS_TOKEN }

podTemplate:
  topologySpreadConstraints:
    kubernetes.io/hostname: { maxSkew: 1, whenUnsatisfiable: DoNotSchedule }
