apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: millrace
resources: [deployments.yaml, network.yaml, scaling.yaml]

images:
  - name: millrace
    newName: registry.example.com/millrace
    newTag: 0.1.0

# Its name follows its content, so a change rolls all pods.
configMapGenerator:
  - name: millrace
    literals:
      - MILLRACE_PUBLIC_URL=https://files.example.com
      - MILLRACE_STORAGE_URL=s3://your-bucket/millrace
      - MILLRACE_S3_REGION=us-east-1
      - MILLRACE_NATS_URL=nats://nats:4222
      - MILLRACE_NATS_REPLICAS=3
      # The defaults count the cores of the node, not the pod's share. scaling.yaml has the slots too.
      - MILLRACE_JOB_SLOTS=4
      - UV_THREADPOOL_SIZE=8

patches:
  - path: pod.patch.yaml
    target: { kind: Deployment }
  - path: scaling.patch.yaml
    target: { kind: ScaledObject }
