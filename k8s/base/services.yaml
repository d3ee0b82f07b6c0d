# Read and write. The controller keeps the label on whichever pod is the primary.
apiVersion: v1
kind: Service
metadata:
  name: neapdb-primary
spec:
  selector: { app: neapdb, role: primary }
  ports:
    - { name: mysql, port: 3306, targetPort: mysql }
---
# Read only, spread over the replicas that have caught up.
apiVersion: v1
kind: Service
metadata:
  name: neapdb-replica
spec:
  selector: { app: neapdb, role: replica }
  ports:
    - { name: mysql, port: 3306, targetPort: mysql }
---
# Every node, ready or not: for the StatefulSet, and for monitoring.
apiVersion: v1
kind: Service
metadata:
  name: neapdb-nodes
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app: neapdb }
  ports:
    - { name: mysql, port: 3306, targetPort: mysql }
    - { name: http, port: 8306, targetPort: http }
