# Nodes that start as replicas. The selector leaves out the role label, so a promoted pod stays in its Deployment.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: neapdb-replica
spec:
  replicas: 2
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app: neapdb, workload: replica }
  template:
    metadata:
      labels: { app: neapdb, workload: replica, role: replica }
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '8306'
    spec:
      serviceAccountName: neapdb
      terminationGracePeriodSeconds: 60
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: neapdb }
      containers:
        - name: neapdb
          image: neapdb
          args:
            - serve
            - --config=/etc/neapdb/neapdb.cnf
            - --data-dir=/var/lib/neapdb
            - --node-address=$(POD_IP):3306
            - --node-id=$(POD_NAME)
            - --replica-mode
            - --objstore-local-cache-max=10G
          envFrom:
            - configMapRef: { name: neapdb-bucket }
            - secretRef: { name: neapdb-s3, optional: true }
          env:
            - name: POD_NAME
              valueFrom: { fieldRef: { fieldPath: metadata.name } }
            - name: POD_IP
              valueFrom: { fieldRef: { fieldPath: status.podIP } }
            - name: NEAPDB_ROOT_PASSWORD
              valueFrom: { secretKeyRef: { name: neapdb-passwords, key: root } }
            - name: NEAPDB_FAILOVER_PASSWORD
              valueFrom: { secretKeyRef: { name: neapdb-passwords, key: failover } }
          ports:
            - { name: mysql, containerPort: 3306 }
            - { name: http, containerPort: 8306 }
          startupProbe:
            httpGet: { path: /livez, port: http }
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /livez, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
          # SIGTERM does not wait for the pod to leave its Service, so new clients would be refused.
          lifecycle:
            preStop:
              exec: { command: [sleep, '3'] }
          resources:
            # The scheduler takes no notice of an emptyDir's limit.
            requests: { cpu: '1', memory: 3Gi, ephemeral-storage: 12Gi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: config, mountPath: /etc/neapdb, readOnly: true }
            - { name: data, mountPath: /var/lib/neapdb }
      volumes:
        - name: config
          configMap: { name: neapdb-config }
        - name: data
          emptyDir: { sizeLimit: 50Gi }
