apiVersion: v1
kind: Namespace
metadata:
  name: neapdb
  labels:
    pod-security.kubernetes.io/enforce: restricted
