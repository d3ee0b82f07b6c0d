# A drain takes one node at a time, and leaves a controller to answer it.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: neapdb
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: neapdb }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: neapdb-failover
spec:
  minAvailable: 1
  selector:
    matchLabels: { app: neapdb-failover }
