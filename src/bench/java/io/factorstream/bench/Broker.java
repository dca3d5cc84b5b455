package io.factorstream.bench;

import io.factorstream.broker.EmbeddedBroker;
import io.factorstream.client.RatingProducer;
import io.factorstream.wire.Topics;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** A broker in a process of its own, on loopback, and what the benchmarks ask of it. */
public final class Broker implements AutoCloseable {
    static final String FOLDER = "kafka";

    private static final String READY = "broker at ";

    final String servers;
    private final Admin admin;

    Broker(Sandbox sandbox) throws IOException, InterruptedException {
        Jvm jvm = sandbox.start(
                "broker",
                List.of("-Xmx1g"),
                Broker.class,
                List.of(sandbox.path(FOLDER).toString()));
        servers = jvm.await(READY);
        admin = Admin.create(Map.of(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, servers));
    }

    public static void main(String[] args) {
        EmbeddedBroker broker = EmbeddedBroker.start(Path.of(args[0]), 0);
        Runtime.getRuntime().addShutdownHook(new Thread(broker::close));
        System.out.println(READY + broker.bootstrapServers());
    }

    /** Sends in large batches. */
    RatingProducer bulkProducer(Topics topics) {
        return producer(topics, Map.of(ProducerConfig.LINGER_MS_CONFIG, 50, ProducerConfig.BATCH_SIZE_CONFIG, 1 << 18));
    }

    /** Sends each record at once. */
    RatingProducer promptProducer(Topics topics) {
        return producer(topics, Map.of(ProducerConfig.LINGER_MS_CONFIG, 0));
    }

    private RatingProducer producer(Topics topics, Map<String, Object> settings) {
        return RatingProducer.builder(servers)
                .prefix(topics.prefix())
                .kafkaProperties(settings)
                .build();
    }

    /** A {@code read_committed} consumer of a whole topic, from this many offsets before each partition's end. */
    KafkaConsumer<String, byte[]> follow(String topic, int back) throws ExecutionException, InterruptedException {
        KafkaConsumer<String, byte[]> consumer = new KafkaConsumer<>(
                Map.of(
                        ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG,
                        servers,
                        ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                        "read_committed",
                        ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                        "earliest",
                        ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                        100),
                new StringDeserializer(),
                new ByteArrayDeserializer());
        Map<TopicPartition, Long> ends = ends(topic);
        consumer.assign(ends.keySet());
        ends.forEach((partition, end) -> consumer.seek(partition, Math.max(0, end - back)));
        return consumer;
    }

    /** The mean size of the values among a topic's latest records whose keys start so. */
    int latestValueSize(String topic, String keyPrefix) throws Exception {
        IntSummaryStatistics sizes = new IntSummaryStatistics();
        Map<TopicPartition, Long> ends = ends(topic);
        try (KafkaConsumer<String, byte[]> consumer = follow(topic, 500)) {
            Wait.until("the end of " + topic, 0, () -> {
                for (var record : consumer.poll(Duration.ofMillis(100))) {
                    if (record.key().startsWith(keyPrefix) && record.value() != null) {
                        sizes.accept(record.value().length);
                    }
                }
                return ends.entrySet().stream().allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
            });
        }
        if (sizes.getCount() == 0) {
            throw new IllegalStateException(topic + " holds nothing to take the size of");
        }
        return (int) sizes.getAverage();
    }

    Map<TopicPartition, Long> ends(String topic) throws ExecutionException, InterruptedException {
        Map<TopicPartition, OffsetSpec> wanted = new HashMap<>();
        admin.describeTopics(List.of(topic))
                .allTopicNames()
                .get()
                .values()
                .forEach(description -> description
                        .partitions()
                        .forEach(part -> wanted.put(new TopicPartition(topic, part.partition()), OffsetSpec.latest())));
        Map<TopicPartition, Long> ends = new HashMap<>();
        admin.listOffsets(wanted).all().get().forEach((partition, end) -> ends.put(partition, end.offset()));
        return ends;
    }

    /** Offsets commit in the transaction that holds their records' effects. */
    boolean hasCommitted(String group, Map<TopicPartition, Long> ends) throws ExecutionException, InterruptedException {
        var committed = admin.listConsumerGroupOffsets(group)
                .partitionsToOffsetAndMetadata()
                .get();
        return ends.entrySet().stream().allMatch(end -> {
            OffsetAndMetadata offset = committed.get(end.getKey());
            return (offset == null ? 0 : offset.offset()) >= end.getValue();
        });
    }

    /** The bytes in the logs of the topics whose names pass. */
    long bytes(Predicate<String> topic) throws ExecutionException, InterruptedException {
        List<Integer> brokers =
                admin.describeCluster().nodes().get().stream().map(Node::id).toList();
        return admin.describeLogDirs(brokers).allDescriptions().get().values().stream()
                .flatMap(folders -> folders.values().stream())
                .flatMap(folder -> folder.replicaInfos().entrySet().stream())
                .filter(replica -> topic.test(replica.getKey().topic()))
                .mapToLong(replica -> replica.getValue().size())
                .sum();
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
