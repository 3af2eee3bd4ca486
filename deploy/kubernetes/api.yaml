apiVersion: apps/v1
kind: Deployment
metadata:
  name: classgate-api
  labels: {app.kubernetes.io/name: classgate, app.kubernetes.io/component: api}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: classgate, app.kubernetes.io/component: api}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: classgate, app.kubernetes.io/component: api}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      automountServiceAccountToken: false
      # The links of the service `classgate` would be variables that start with CLASSGATE_.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: classgate, app.kubernetes.io/component: api}
      containers:
        - name: classgate
          image: classgate:0.1.0
          envFrom:
            - configMapRef: {name: classgate}
            - secretRef: {name: classgate}
          env:
            - {name: CLASSGATE_ROLE, value: api}
            - {name: OTEL_SERVICE_NAME, value: classgate-api}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            # A migration may take a while.
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            # It gives the database and the blob store 4 seconds each.
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 9
          lifecycle:
            # The server stops listening at SIGTERM, so the service must have dropped it by then.
            preStop: {exec: {command: [sleep, "5"]}}
          resources:
            requests: {cpu: "1", memory: 1Gi, ephemeral-storage: 4Gi}
            limits: {cpu: "2", memory: 4Gi, ephemeral-storage: 16Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
            - {name: keys, mountPath: /keys, readOnly: true}
      volumes:
        # Only uploads on their way in, and copies of what is in S3.
        - {name: data, emptyDir: {}}
        - {name: tmp, emptyDir: {}}
        - name: keys
          secret: {secretName: classgate-keys, defaultMode: 0440}
---
apiVersion: v1
kind: Service
metadata:
  name: classgate
  labels: {app.kubernetes.io/name: classgate}
spec:
  selector: {app.kubernetes.io/name: classgate, app.kubernetes.io/component: api}
  # One port serves both. The second tells a gateway to use HTTP/2.
  ports:
    - {name: http, port: 80, targetPort: http, appProtocol: http}
    - {name: grpc, port: 50051, targetPort: http, appProtocol: kubernetes.io/h2c}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: classgate-api
  labels: {app.kubernetes.io/name: classgate}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: classgate, app.kubernetes.io/component: api}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: classgate-api
  labels: {app.kubernetes.io/name: classgate}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: classgate-api}
  minReplicas: 2
  # Each replica takes up to 13 connections to Postgres.
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 80}
