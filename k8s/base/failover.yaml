# Controllers hold no state and need no leader. There are two, so that one outlives the primary's machine.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: neapdb-failover
spec:
  replicas: 2
  selector:
    matchLabels: { app: neapdb-failover }
  template:
    metadata:
      labels: { app: neapdb-failover }
    spec:
      serviceAccountName: neapdb-failover
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: neapdb-failover }
      containers:
        - name: failover
          image: neapdb
          args:
            - failover
            - --pod-selector=app=neapdb
            - --namespace=$(POD_NAMESPACE)
            - --user=failover
          env:
            - name: POD_NAMESPACE
              valueFrom: { fieldRef: { fieldPath: metadata.namespace } }
            - name: NEAPDB_PASSWORD
              valueFrom: { secretKeyRef: { name: neapdb-passwords, key: failover } }
          resources:
            requests: { cpu: 50m, memory: 192Mi }
            limits: { memory: 384Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
