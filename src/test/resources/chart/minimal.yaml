kafka: {bootstrapServers: "kafka.test:9092"}
auth:
  apiKeys: {existingSecret: keys}
