# What the pods expect. No kustomization includes this file, so that no cluster runs on a published password.
apiVersion: v1
kind: Secret
metadata:
  name: neapdb-passwords
  namespace: neapdb
stringData:
  root: replace-me
  failover: replace-me-too
---
# Leave this one out where the pods get a role of their own, as they do on EKS.
apiVersion: v1
kind: Secret
metadata:
  name: neapdb-s3
  namespace: neapdb
stringData:
  AWS_ACCESS_KEY_ID: replace-me
  AWS_SECRET_ACCESS_KEY: replace-me
