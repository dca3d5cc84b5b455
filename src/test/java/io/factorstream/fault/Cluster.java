package io.factorstream.fault;

import static org.awaitility.Awaitility.await;

import io.factorstream.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.utils.Utils;

/** Brokers and three instances of the service, each a process on loopback. The instances are for the test to start. */
final class Cluster implements AutoCloseable {
    static final Topics TOPICS = new Topics(Topics.DEFAULT_PREFIX);
    static final int PARTITIONS = 3;
    static final Duration PATIENCE = Duration.ofMinutes(3);
    static final int BROKERS = Integer.getInteger("brokers", 1);

    /** Null for the embedded broker. */
    private static final String KAFKA = System.getProperty("kafka", BROKERS > 1 ? "4.2.2" : null);

    private static final List<String> NAMES = List.of("a", "b", "c");

    final List<Instance> instances = new CopyOnWriteArrayList<>();
    final List<Broker> brokers = new CopyOnWriteArrayList<>();
    final Machines machines;
    final Admin admin;
    private final Thread reaper = new Thread(this::killAll);

    Cluster(Path folder, boolean smallDisks, boolean ownClocks) throws IOException {
        Utils.delete(Child.LOGS.toFile());
        Files.createDirectories(Child.LOGS);
        machines = new Machines(folder, NAMES, smallDisks, ownClocks);
        Runtime.getRuntime().addShutdownHook(reaper);
        for (int id = 1; id <= BROKERS; id++) {
            brokers.add(new Broker(id, folder, NAMES));
        }
        String classPath = KAFKA == null ? null : Broker.fetch(KAFKA, folder);
        String clusterId = Uuid.randomUuid().toString();
        for (Broker broker : brokers) {
            if (classPath == null) {
                broker.setUpEmbedded();
            } else {
                broker.setUpPlain(classPath, brokers, clusterId);
            }
            broker.start();
        }
        admin = Admin.create(kafka());
        for (String name : NAMES) {
            instances.add(new Instance(name, machines, addresses(broker -> broker.addressFor(name))));
        }
        awaitBrokers();
    }

    private String addresses(Function<Broker, String> address) {
        return brokers.stream().map(address).collect(Collectors.joining(","));
    }

    Map<String, Object> kafka() {
        return Map.of("bootstrap.servers", addresses(Broker::address));
    }

    /** Until every broker is up, and in sync on every partition. */
    void awaitBrokers() {
        until(
                "all brokers to be in sync",
                () -> admin.describeCluster().nodes().get().size() == BROKERS
                        && admin.describeTopics(topicNames()).allTopicNames().get().values().stream()
                                .flatMap(topic -> topic.partitions().stream())
                                .allMatch(partition -> partition.isr().size() == BROKERS));
    }

    Set<String> topicNames() throws Exception {
        return admin.listTopics(new ListTopicsOptions().listInternal(true))
                .names()
                .get();
    }

    Broker leaderOf(String topic) throws Exception {
        int id = admin.describeTopics(List.of(topic))
                .allTopicNames()
                .get()
                .get(topic)
                .partitions()
                .get(0)
                .leader()
                .id();
        return brokers.get(id - 1);
    }

    List<Relay> relaysOf(Instance instance) {
        return brokers.stream().map(broker -> broker.relays.get(instance.name)).toList();
    }

    /** The instances that run a task on this topic; none during a rebalance. */
    List<Instance> readersOf(String topic) throws Exception {
        return admin
                .describeConsumerGroups(List.of(TOPICS.prefix()))
                .all()
                .get()
                .get(TOPICS.prefix())
                .members()
                .stream()
                .filter(member -> member.assignment().topicPartitions().stream()
                        .anyMatch(each -> each.topic().equals(topic)))
                .flatMap(member -> instances.stream()
                        .filter(instance -> member.groupInstanceId().orElse("").startsWith(instance.name)))
                .toList();
    }

    /** Does the action, and returns the moment that a record with this text is written to partition 0, committed or not. */
    void awaitRecord(String topic, String text, Callable<?> action) throws Exception {
        List<TopicPartition> partition = List.of(new TopicPartition(topic, 0));
        try (var consumer = new KafkaConsumer<>(kafka(), new StringDeserializer(), new StringDeserializer())) {
            consumer.assign(partition);
            consumer.seek(partition.get(0), consumer.endOffsets(partition).get(partition.get(0)));
            action.call();
            await(text + " on " + topic)
                    .atMost(PATIENCE)
                    .pollInSameThread()
                    .pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(1))
                    .until(() -> consumer.poll(Duration.ofSeconds(1)).records(partition.get(0)).stream()
                            .anyMatch(record ->
                                    record.value() != null && (record.key() + record.value()).contains(text)));
            // An orderly close would wait for the fetch in flight, and miss the moment.
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    static void until(String what, Callable<Boolean> condition) {
        await(what)
                .atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(200))
                .ignoreExceptions()
                .until(condition);
    }

    private void killAll() {
        instances.forEach(Child::kill);
        brokers.forEach(Child::kill);
        machines.close();
    }

    @Override
    public void close() throws IOException {
        admin.close(Duration.ZERO);
        killAll();
        Runtime.getRuntime().removeShutdownHook(reaper);
        for (Broker broker : brokers) {
            for (Relay relay : broker.relays.values()) {
                relay.close();
            }
        }
    }
}
