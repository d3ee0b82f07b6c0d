# The database nodes never call the Kubernetes API.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: neapdb
automountServiceAccountToken: false
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: neapdb-failover
---
# The controller finds the nodes and moves a label, in this namespace alone.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: neapdb-failover
rules:
  - apiGroups: ['']
    resources: [pods]
    verbs: [list, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: neapdb-failover
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: neapdb-failover
subjects:
  - kind: ServiceAccount
    name: neapdb-failover
