replicaCount: 1
kafka: {bootstrapServers: "kafka.test:9092"}
auth: {allowUnauthenticated: true}
config: {standbys: 0, sweep-interval: off}
drainSeconds: 0
persistence: {enabled: false}
podDisruptionBudget: {enabled: false}
serviceAccount: {create: false}
topologySpreadConstraints: []
serviceMonitor: {enabled: true}
prometheusRule: {enabled: true, disabled: [FactorStreamCoverageLow]}
networkPolicy: {enabled: true, from: []}
