# On EKS the nodes reach the bucket through their service account's IAM role, and need no access key.
# Replace the account number, the region and the bucket.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
  - storage-class.yaml
images:
  - name: neapdb
    newName: 123456789012.dkr.ecr.us-east-1.amazonaws.com/neapdb
configMapGenerator:
  - name: neapdb-bucket
    namespace: neapdb
    behavior: merge
    literals:
      - NEAPDB_S3_BUCKET=neapdb-production
      - NEAPDB_S3_REGION=us-east-1
patches:
  - patch: |
      apiVersion: v1
      kind: ServiceAccount
      metadata:
        name: neapdb
        namespace: neapdb
        annotations:
          eks.amazonaws.com/role-arn: arn:aws:iam::123456789012:role/neapdb
  - target: { kind: StatefulSet }
    patch: |
      - op: add
        path: /spec/volumeClaimTemplates/0/spec/storageClassName
        value: neapdb-gp3
