# A drain takes one node at a time, and leaves a controller to answer it.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: neapdb
spec:
  maxUnavailable: 1
  # Or else no machine could be drained while the bucket is down, and every node is unready.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app: neapdb }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: neapdb-failover
spec:
  minAvailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app: neapdb-failover }
