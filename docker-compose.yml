# Kafka and two instances on one machine, for trying FactorStream. See docs/how-to/deploy.md.
#   docker compose up --build                      the page is at http://localhost:8080
#   docker compose --profile simulate up --build   the same, with simulated ratings

x-container: &container
  build: .
  read_only: true
  # RocksDB and the compression libraries unpack native code here.
  tmpfs: ["/tmp:exec,mode=1777,size=128m"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-instance: &instance
  <<: *container
  mem_limit: 1536m
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    kafka: {condition: service_healthy}

x-options: &options
  FACTORSTREAM_BOOTSTRAP_SERVERS: kafka:19092
  FACTORSTREAM_PARTITIONS: "4"
  # Only this machine can reach the ports below. Before you widen them, set API keys here instead.
  FACTORSTREAM_ALLOW_UNAUTHENTICATED: "true"

services:
  kafka:
    # Later releases can break exactly-once when they are killed: see docs/how-to/scale.md#brokers.
    image: apache/kafka:${BROKER_VERSION:-4.2.2}
    mem_limit: 1g
    restart: unless-stopped
    stop_grace_period: 30s
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_HEAP_OPTS: -Xmx512m
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: CONTAINERS://:19092,HOST://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: CONTAINERS://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTAINERS:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      # A producer that came first would otherwise create a topic of the wrong shape.
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
    healthcheck:
      test: [CMD, bash, -c, "KAFKA_HEAP_OPTS=-Xmx64m /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:19092 --list"]
      interval: 15s
      timeout: 15s
      start_period: 1m

  factorstream-1:
    <<: *instance
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["factorstream-1:/var/lib/factorstream"]
    environment:
      <<: *options
      FACTORSTREAM_INSTANCE_ID: factorstream-1
      FACTORSTREAM_ADVERTISED_HOST: factorstream-1

  factorstream-2:
    <<: *instance
    ports: ["127.0.0.1:8081:8080"]
    volumes: ["factorstream-2:/var/lib/factorstream"]
    environment:
      <<: *options
      FACTORSTREAM_INSTANCE_ID: factorstream-2
      FACTORSTREAM_ADVERTISED_HOST: factorstream-2

  simulate:
    <<: *container
    profiles: [simulate]
    command: [simulate, --bootstrap-servers, "kafka:19092", --ratings, "10000", --rate, "50"]
    mem_limit: 512m
    restart: on-failure
    healthcheck: {disable: true}
    # It needs the topics, which the service creates.
    depends_on:
      factorstream-1: {condition: service_healthy}

volumes:
  kafka:
  factorstream-1:
  factorstream-2:
