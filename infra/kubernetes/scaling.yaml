# A consumer's lag is its waiting and running jobs, and KEDA starts a pod for each `lagThreshold` of them:
# as many as a pod has slots, or ten times that for batch jobs. scaling.patch.yaml has the rest.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: transfer
spec:
  scaleTargetRef: { name: transfer }
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: transfer-live
        lagThreshold: '4'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: transfer-batch
        lagThreshold: '40'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_CDN_JOBS
        consumer: transfer-live
        lagThreshold: '4'
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: filter
spec:
  scaleTargetRef: { name: filter }
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: filter-live
        lagThreshold: '4'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: filter-batch
        lagThreshold: '40'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_CDN_JOBS
        consumer: filter-live
        lagThreshold: '4'
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: compress
spec:
  scaleTargetRef: { name: compress }
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: compress-live
        lagThreshold: '4'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: compress-batch
        lagThreshold: '40'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_CDN_JOBS
        consumer: compress-live
        lagThreshold: '4'
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: preview
spec:
  scaleTargetRef: { name: preview }
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: preview-live
        lagThreshold: '4'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: preview-batch
        lagThreshold: '40'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_CDN_JOBS
        consumer: preview-live
        lagThreshold: '4'
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: vod
spec:
  scaleTargetRef: { name: vod }
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: vod-live
        lagThreshold: '4'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: vod-batch
        lagThreshold: '40'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_CDN_JOBS
        consumer: vod-live
        lagThreshold: '4'
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: encode
spec:
  scaleTargetRef: { name: encode }
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: encode-live
        lagThreshold: '4'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_JOBS
        consumer: encode-batch
        lagThreshold: '40'
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats-headless.millrace.svc.cluster.local:8222
        account: $G
        stream: MILLRACE_CDN_JOBS
        consumer: encode-live
        lagThreshold: '4'
