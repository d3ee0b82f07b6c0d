# A primary, two replicas and two failover controllers. See docs/kubernetes.md.
# The Secrets are not here: secrets.example.yaml shows what they hold.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: neapdb
resources:
  - namespace.yaml
  - accounts.yaml
  - primary.yaml
  - replicas.yaml
  - failover.yaml
  - services.yaml
  - disruption-budget.yaml
configMapGenerator:
  - name: neapdb-config
    files:
      - neapdb.cnf
  - name: neapdb-bucket
    literals:
      - NEAPDB_S3_BUCKET=neapdb-production
      - NEAPDB_S3_REGION=us-east-1
images:
  - name: neapdb
    newTag: 0.1.0
