apiVersion: apps/v1
kind: Deployment
metadata:
  name: classgate-worker
  labels: {app.kubernetes.io/name: classgate, app.kubernetes.io/component: worker}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: classgate, app.kubernetes.io/component: worker}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: classgate, app.kubernetes.io/component: worker}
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
            matchLabels: {app.kubernetes.io/name: classgate, app.kubernetes.io/component: worker}
      containers:
        - name: classgate
          image: classgate:0.1.0
          envFrom:
            - configMapRef: {name: classgate}
            - secretRef: {name: classgate}
          env:
            - {name: CLASSGATE_ROLE, value: worker}
            - {name: OTEL_SERVICE_NAME, value: classgate-worker}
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
          resources:
            requests: {cpu: "2", memory: 1Gi, ephemeral-storage: 4Gi}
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
# The metric comes from prometheus-adapter, with the rule in ../prometheus/adapter.yaml.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: classgate-worker
  labels: {app.kubernetes.io/name: classgate}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: classgate-worker}
  # Callbacks need a worker even when no job does.
  minReplicas: 1
  # Each replica takes up to 13 connections to Postgres.
  maxReplicas: 8
  metrics:
    - type: External
      external:
        metric: {name: classgate_unfinished_jobs}
        target: {type: AverageValue, averageValue: "20"}
