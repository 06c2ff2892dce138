# What every ScaledObject has in common. The patch's own name is ignored.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: any
spec:
  # A worker creates the consumers that KEDA reads, and a viewer can't wait for a cold start.
  minReplicaCount: 1
  maxReplicaCount: 20
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        # A pod that is stopped hands its jobs back, and they start over.
        scaleDown:
          stabilizationWindowSeconds: 600
          policies: [{ type: Pods, value: 1, periodSeconds: 60 }]
