# What differs between the services. pod.patch.yaml has the rest, and KEDA sets the workers' replicas.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: api
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/component: api }
  template:
    metadata:
      labels: { app.kubernetes.io/component: api }
    spec:
      containers:
        - name: millrace
          args: [node, apps/api/dist/main.js]
          resources: { requests: { cpu: 500m, memory: 512Mi }, limits: { memory: 1Gi } }
          # Requests keep coming until the Service has dropped the pod.
          lifecycle: { preStop: { exec: { command: [sleep, '5'] } } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: planner
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/component: planner }
  template:
    metadata:
      labels: { app.kubernetes.io/component: planner }
    spec:
      containers:
        - name: millrace
          args: [node, apps/planner/dist/main.js]
          resources: { requests: { cpu: 250m, memory: 256Mi }, limits: { memory: 1Gi } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: notifier
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/component: notifier }
  template:
    metadata:
      labels: { app.kubernetes.io/component: notifier }
    spec:
      containers:
        - name: millrace
          args: [node, apps/notifier/dist/main.js]
          resources: { requests: { cpu: 100m, memory: 256Mi }, limits: { memory: 512Mi } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: transfer
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: transfer }
  template:
    metadata:
      labels: { app.kubernetes.io/component: transfer }
    spec:
      containers:
        - name: millrace
          args: [node, apps/transfer/dist/main.js]
          resources: { requests: { cpu: 500m, memory: 512Mi }, limits: { memory: 1Gi } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: filter
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: filter }
  template:
    metadata:
      labels: { app.kubernetes.io/component: filter }
    spec:
      containers:
        - name: millrace
          args: [node, apps/filter/dist/main.js]
          resources: { requests: { cpu: 500m, memory: 512Mi }, limits: { memory: 1Gi } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: compress
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: compress }
  template:
    metadata:
      labels: { app.kubernetes.io/component: compress }
    spec:
      containers:
        - name: millrace
          args: [node, apps/compress/dist/main.js]
          resources: { requests: { cpu: '2', memory: 512Mi }, limits: { memory: 1Gi } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: preview
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: preview }
  template:
    metadata:
      labels: { app.kubernetes.io/component: preview }
    spec:
      containers:
        - name: millrace
          args: [node, apps/preview/dist/main.js]
          resources: { requests: { cpu: '2', memory: 2Gi }, limits: { memory: 4Gi } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: vod
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: vod }
  template:
    metadata:
      labels: { app.kubernetes.io/component: vod }
    spec:
      containers:
        - name: millrace
          args: [node, apps/vod/dist/main.js]
          resources: { requests: { cpu: '2', memory: 1Gi }, limits: { memory: 2Gi } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: encode
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: encode }
  template:
    metadata:
      labels: { app.kubernetes.io/component: encode }
    spec:
      containers:
        - name: millrace
          args: [node, apps/encode/dist/main.js]
          resources: { requests: { cpu: '4', memory: 2Gi }, limits: { memory: 4Gi } }
