package io.factorstream.fault;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.simulation.Simulation;
import io.factorstream.stream.ExpectedRatings;
import io.factorstream.wire.Event;
import io.factorstream.wire.EventEncoder;
import io.factorstream.wire.Topics;
import io.factorstream.wire.WireFormat;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A seeded flow of ratings, re-ratings, events, merges, retractions and erasures to random partitions, and what it should leave. */
final class Traffic implements AutoCloseable {
    private static final int EVENTS_PER_SECOND = 100;
    private static final int MAX_EVENTS = 1_000_000;

    /** Enough that writing a version takes long enough to be interrupted. */
    private static final int UNRATED_ITEMS = 500;

    final ExpectedRatings expected = new ExpectedRatings();

    /** Users who rate only before the faults begin, so that any answer about them can be checked at any time. */
    final Map<String, List<Rating>> quietUsers = new HashMap<>();

    private final Simulation world = Simulation.stars(100, 80, 11);
    private final List<String> users = world.users().keySet().stream().sorted().toList();
    private final List<String> items = world.items().keySet().stream().sorted().toList();
    private final Random random;
    private final KafkaProducer<byte[], byte[]> producer;
    private final EventEncoder encoder = new EventEncoder(Cluster.TOPICS, WireFormat.AVRO, null);
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private final List<Future<?>> sent = new ArrayList<>();
    private boolean interactions;
    private int visitors;
    private long clock = 1_700_000_000_000L;

    Traffic(Map<String, Object> kafka, long seed) {
        this.random = new Random(seed);
        // A request for each record would cost replicated brokers more than the service does.
        Map<String, Object> batching = new HashMap<>(kafka);
        batching.put(ProducerConfig.LINGER_MS_CONFIG, 250);
        this.producer = new KafkaProducer<>(batching, new ByteArraySerializer(), new ByteArraySerializer());
        world.items().forEach((id, attributes) -> send(new Event.DescribeItem(id, attributes, false, clock)));
        for (int n = 0; n < UNRATED_ITEMS; n++) {
            send(new Event.DescribeItem("unrated" + n, world.items().get(pick(items)), false, clock));
        }
        world.ratings(600).forEach(rating -> send(new Event.Rate(rating)));
        for (int n = 0; n < 12; n++) {
            String id = "quiet" + n;
            items.subList(n, n + 10)
                    .forEach(item -> send(new Event.Rate(new Rating(id, item, 1 + random.nextInt(5), clock))));
            quietUsers.put(id, expected.ratingsOf(id));
        }
        producer.flush();
        clock = System.currentTimeMillis();
    }

    /** Until this is called the flow has no merges and no events without a score, for which the first release has no topic. */
    synchronized void includeInteractions() {
        interactions = true;
    }

    void start() {
        timer.scheduleWithFixedDelay(this::sendRandom, 0, 1000 / EVENTS_PER_SECOND, TimeUnit.MILLISECONDS);
    }

    private synchronized void sendRandom() {
        if (sent.size() >= MAX_EVENTS) {
            return;
        }
        if (interactions && random.nextInt(30) == 0) {
            visit();
        } else {
            send(randomEvent());
        }
    }

    /** A visitor rates a few items and is merged into a member. They are expected there from the start. */
    private void visit() {
        String item = pick(items);
        int stars = 1 + random.nextInt(5);
        transmit(new Event.Rate(new Rating("visitor" + visitors, item, stars, ++clock)));
        expected.apply(new Event.Rate(new Rating(member(), item, stars, clock)));
        if (random.nextInt(5) == 0) {
            mergeVisitor();
        }
    }

    private String member() {
        return "member" + visitors % 10;
    }

    private synchronized void mergeVisitor() {
        transmit(new Event.Merge(member(), "visitor" + visitors, ++clock));
        visitors++;
    }

    private Event randomEvent() {
        String user = pick(users);
        int kind = random.nextInt(1000);
        clock++;
        if (kind < 2) {
            return new Event.Erase(user, clock);
        } else if (kind < 20) {
            return new Event.DescribeUser(user, Attributes.of(Map.of("age", 18 + random.nextInt(50))), clock);
        } else if (kind < 200) {
            return new Event.Retract(user, pick(items), clock);
        } else if (kind < 500 && interactions) {
            return new Event.Interact(new Interaction(user, pick(items), pick(List.of("view", "buy", "shown")), clock));
        }
        return new Event.Rate(new Rating(user, pick(items), 1 + random.nextInt(5), clock));
    }

    private String pick(List<String> ids) {
        return ids.get(random.nextInt(ids.size()));
    }

    private synchronized void send(Event event) {
        transmit(event);
        expected.apply(event);
    }

    private void transmit(Event event) {
        EventEncoder.Encoded record = encoder.encode(event);
        sent.add(producer.send(new ProducerRecord<>(
                record.topic(), random.nextInt(Cluster.PARTITIONS), record.key(), record.value())));
    }

    /** Rates for one user of each partition, and returns those ratings. */
    synchronized List<Rating> probe() {
        clock++;
        List<Rating> probes = IntStream.range(0, Cluster.PARTITIONS)
                .mapToObj(partition -> IntStream.iterate(0, n -> n + 1)
                        .mapToObj(n -> "probe" + n)
                        .filter(id -> Topics.partitionOf(id, Cluster.PARTITIONS) == partition)
                        .findFirst()
                        .orElseThrow())
                .map(id -> new Rating(id, items.get(0), 3, clock))
                .toList();
        probes.forEach(rating -> send(new Event.Rate(rating)));
        return probes;
    }

    synchronized int events() {
        return sent.size();
    }

    /** Stops the flow, and fails unless Kafka has acknowledged all of it. */
    void finish() throws Exception {
        timer.shutdown();
        timer.awaitTermination(Cluster.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        mergeVisitor();
        for (Future<?> write : sent) {
            write.get();
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
        producer.close(Duration.ZERO);
    }
}
