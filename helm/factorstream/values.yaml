# An install needs kafka.bootstrapServers and one choice under auth. See docs/how-to/deploy.md.

image:
  # Build it from the Dockerfile, push it where your cluster can pull it, and name it here.
  repository: factorstream
  # Empty for the chart's appVersion. A digest wins over the tag.
  tag: ""
  digest: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# Instances beyond kafka.partitions take no share of the users. With keda.enabled, the running count is kept instead.
replicaCount: 3

kafka:
  # HOST:PORT, comma-separated.
  bootstrapServers: ""
  # Starts every topic's name, and is the consumer group. Two releases must not share one.
  topicPrefix: factorstream
  # Fixed once the topics exist.
  partitions: 12
  # For the topics that the service creates; 0 takes the brokers' default.
  replicationFactor: 0
  # Kafka client settings that are not secret, such as `compression.type: lz4`.
  properties: {}
  sasl:
    # PLAIN, SCRAM-SHA-256, SCRAM-SHA-512, OAUTHBEARER or GSSAPI; empty for no SASL.
    mechanism: ""
    # Holds the whole sasl.jaas.config line.
    existingSecret: ""
    key: sasl.jaas.config
    # For OAUTHBEARER: the issuer's token endpoint. The client's id and secret go in the JAAS line.
    tokenUrl: ""
  tls:
    enabled: false
    # The brokers' certificate authority, in PEM. Without one, the JVM's own are trusted.
    ca:
      existingSecret: ""
      key: ca.crt
    # For mutual TLS: a PKCS #12 key store and its password.
    client:
      existingSecret: ""
      keystoreKey: user.p12
      passwordKey: user.password

schemaRegistry:
  url: ""
  # Holds USER:PASSWORD.
  existingSecret: ""
  key: credentials

auth:
  # Each entry of the Secret is a comma-separated list of API keys. Only the admin entry must exist.
  apiKeys:
    existingSecret: ""
    readKey: read-keys
    writeKey: write-keys
    adminKey: admin-keys
  # Tokens are checked against a shared secret, a key set at a URL, or both.
  jwt:
    existingSecret: ""
    key: jwt-secret
    jwksUrl: ""
    issuer: ""
    audience: ""
    # The claims that hold read, write or admin. Empty for roles, scope and scp.
    accessClaims: []
  # What Prometheus and `helm test` send: one of the read keys, or a token with the read role.
  monitoring:
    # Empty for apiKeys.existingSecret.
    existingSecret: ""
    key: monitoring-key
  # Lets anyone who can reach a pod read, write and erase.
  allowUnauthenticated: false

# Serves HTTPS, also between instances. The certificate must name NAME.NAMESPACE.svc.cluster.local and
# *.NAME-headless.NAMESPACE.svc.cluster.local.
https:
  # Holds a PKCS #12 key store and, in PEM, the authority that signed it.
  existingSecret: ""
  keystoreKey: keystore.p12
  caKey: ca.crt
  # Holds the key store's password. Empty for existingSecret.
  passwordSecret: ""
  passwordKey: password

# Any other option of `serve`, without its dashes, such as `rank: 20` or `rating-scale: "0:10"`.
config:
  standbys: 1
  sweep-interval: 5m

# The heap is the memory limit less memory.stores and memory.reserve. Give these three in Mi or Gi.
resources:
  requests:
    cpu: "1"
    memory: 2Gi
  limits:
    memory: 2Gi
memory:
  # RocksDB's caches and write buffers, over all stores.
  stores: 256Mi
  # For the JVM's code, threads and network buffers. Empty for a fifth of the limit, and at least 512Mi.
  reserve: ""

# On a small pod the JVM would choose the serial collector, whose long pauses stall commits.
jvmOptions: ["-XX:+UseG1GC"]

# The volumes hold a copy of what is in Kafka. Without them, every new pod restores its state from the start.
persistence:
  enabled: true
  size: 10Gi
  # Empty for the cluster's default class.
  storageClass: ""
  # A volume that is kept goes stale, and holds on to users who are erased meanwhile.
  whenScaled: Delete
  whenDeleted: Delete

# Runs `export` on a schedule. See docs/how-to/back-up.md.
backup:
  enabled: false
  # A claim of your own, so that the exports outlive the release. It must hold keep + 1 of them.
  existingClaim: ""
  schedule: "17 3 * * *"
  # Such as Europe/Paris. Empty for that of the cluster's controller.
  timeZone: ""
  keep: 7
  # If the service is still behind after five minutes, export what it has applied instead of failing.
  allowLag: true
  deadlineSeconds: 21600
  # For a working copy of all partitions' stores, on the node's disk.
  scratchSize: 20Gi
  # The heap is half of the memory limit.
  resources:
    requests: {cpu: 500m, memory: 1Gi}
    limits: {memory: 1Gi}
  podAnnotations: {}

containerPort: 8080
clusterDomain: cluster.local
service:
  type: ClusterIP
  port: 8080
  annotations: {}

# Liveness holds through a restore of any length, so only readiness waits for one.
probes:
  startup: {periodSeconds: 5, timeoutSeconds: 5, failureThreshold: 60}
  liveness: {periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 6}
  readiness: {periodSeconds: 5, timeoutSeconds: 5, failureThreshold: 3}

# A stopping pod serves for drainSeconds while it leaves the Service, then takes up to 20 s to commit and close.
drainSeconds: 5
terminationGracePeriodSeconds: 45
minReadySeconds: 10

podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

# A constraint without a labelSelector gets the one for these pods.
topologySpreadConstraints:
  - {maxSkew: 1, topologyKey: topology.kubernetes.io/zone, whenUnsatisfiable: ScheduleAnyway}
  - {maxSkew: 1, topologyKey: kubernetes.io/hostname, whenUnsatisfiable: ScheduleAnyway}
nodeSelector: {}
tolerations: []
affinity: {}
priorityClassName: ""

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}

# The service never calls the Kubernetes API, so no token is mounted.
serviceAccount:
  create: true
  name: ""
  annotations: {}

ingress:
  enabled: false
  className: ""
  annotations: {}
  hosts: []
  # As in an Ingress: [{secretName: NAME, hosts: [HOST]}].
  tls: []

networkPolicy:
  enabled: false
  # Who may call, beside the release's own pods. Add your ingress controller and Prometheus.
  from:
    - podSelector: {}
  # Egress rules for the brokers, the registry and the key set. With any, all else but DNS and the peers is blocked.
  egress: []

# These two need the Prometheus Operator.
serviceMonitor:
  enabled: false
  labels: {}
  interval: 30s
prometheusRule:
  enabled: false
  labels: {}
  # Names of alerts to leave out.
  disabled: []
  lagRecords: 10000
  rejectedShare: 0.01
  modelAgeSeconds: 7200
  minCoverage: 0.8

# A ConfigMap for Grafana's sidecar.
dashboard:
  enabled: false
  labels: {grafana_dashboard: "1"}
  annotations: {}

# Scales on the lag that Prometheus has scraped. Needs KEDA and serviceMonitor.enabled.
keda:
  enabled: false
  prometheusUrl: ""
  # For a Prometheus that needs a login: a TriggerAuthentication's name, and KEDA's authModes.
  authenticationRef: ""
  authModes: ""
  minReplicas: 2
  # Never more than kafka.partitions, whatever this says.
  maxReplicas: 12
  lagPerReplica: 5000
  # Each change moves state between instances, so changes are slow.
  behavior:
    scaleUp:
      stabilizationWindowSeconds: 180
      policies: [{type: Pods, value: 2, periodSeconds: 300}]
    scaleDown:
      stabilizationWindowSeconds: 1800
      policies: [{type: Pods, value: 1, periodSeconds: 900}]

nameOverride: ""
fullnameOverride: ""
podLabels: {}
podAnnotations: {}
extraEnv: []
extraEnvFrom: []
extraVolumes: []
extraVolumeMounts: []
