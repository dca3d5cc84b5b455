image:
  repository: shop/recommender
  digest: sha256:0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef
  pullSecrets: [pull]
kafka:
  bootstrapServers: one.test:9092,two.test:9092
  sasl: {mechanism: SCRAM-SHA-512, existingSecret: kafka-user}
auth:
  jwt: {jwksUrl: "https://login.test/keys"}
  monitoring: {existingSecret: "007"}
resources:
  limits: {cpu: 4, memory: 10Gi}
memory: {stores: 2Gi}
containerPort: 9000
service: {type: LoadBalancer, port: 80, annotations: {team: shop}}
persistence: {storageClass: fast, size: 100Gi, whenScaled: Retain}
podDisruptionBudget: {maxUnavailable: 25%}
serviceAccount: {name: recommender, annotations: {role: reader}}
serviceMonitor: {enabled: true}
topologySpreadConstraints:
  - {maxSkew: 2, topologyKey: rack, whenUnsatisfiable: DoNotSchedule, labelSelector: {matchLabels: {team: shop}}}
nodeSelector: {disk: ssd}
tolerations: [{key: dedicated, operator: Exists}]
affinity:
  podAntiAffinity:
    requiredDuringSchedulingIgnoredDuringExecution: [{topologyKey: rack, labelSelector: {matchLabels: {team: shop}}}]
priorityClassName: high
podLabels: {team: shop, app.kubernetes.io/component: other}
podAnnotations: {note: "yes"}
extraEnv: [{name: TZ, value: UTC}]
extraEnvFrom: [{secretRef: {name: more}}]
extraVolumes: [{name: trust, configMap: {name: trust}}]
extraVolumeMounts: [{name: trust, mountPath: /etc/trust}]
