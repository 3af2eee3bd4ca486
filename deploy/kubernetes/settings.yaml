# For API replicas and workers alike: the limits are part of a result's key, so all must have the same.
# The secrets `classgate` and `classgate-keys` are yours to make; see docs/operations.md.
apiVersion: v1
kind: ConfigMap
metadata:
  name: classgate
  labels: {app.kubernetes.io/name: classgate}
data:
  CLASSGATE_AUTH: required
  CLASSGATE_BLOB_URL: s3://your-bucket/classgate
  CLASSGATE_SIGNING_KEY: /keys/issuer.jwk
  CLASSGATE_RETENTION: 30d
  CLASSGATE_WORKERS: "2"
  CLASSGATE_SHUTDOWN_GRACE: "25"
  AWS_REGION: us-east-1
