package io.factorstream.bench;

import io.factorstream.avro.UserPrediction;
import io.factorstream.model.Rating;
import io.factorstream.publication.TopicFollower;
import io.factorstream.simulation.Simulation;
import io.factorstream.stream.status.StatusBoard;
import io.factorstream.stream.topics.Role;
import io.factorstream.wire.RecordCodec;
import io.factorstream.wire.WireFormat;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Before each sweep, every active user rates once. The first sweep is not counted, as it warms the service up. */
@Command(name = "dormant", description = "How soon the active users have a version, among many dormant ones and alone.")
final class DormantBenchmark extends Benchmark {
    private static final int WARM_UP = 1;
    private static final int RATINGS_EACH = 3;
    private static final int ITEMS = 2000;

    private final RecordCodec codec = new RecordCodec(WireFormat.AVRO, null);
    private final Random random = new Random(1);
    private long time;

    @Mixin
    private final ServeOptions serve = new ServeOptions("1g");

    @Option(names = "--users", description = "All users, of whom one in a hundred is active.")
    private int users = 1_000_000;

    @Option(names = "--rounds", description = "Versions that are timed on each side.")
    private int rounds = 2;

    /** Seconds from a version until the active users' records name it, and until the next sweep may start. */
    private record Times(Samples published, Samples maySweep) {}

    @Override
    void run(Sandbox sandbox) throws Exception {
        List<String> all = IntStream.range(0, users).mapToObj(Simulation::id).toList();
        List<String> active =
                IntStream.range(0, users / 100).mapToObj(n -> all.get(100 * n)).toList();
        Times alone = measure("alone", active, active);
        Times among = measure("among the dormant", all, active);
        Report.atMost(
                "until the active have it: among the dormant / alone",
                among.published().median() / alone.published().median(),
                2);
        Report.atMost(
                "until a sweep may start: among the dormant / alone",
                among.maySweep().median() / alone.maySweep().median(),
                2);
    }

    private Times measure(String name, List<String> everyone, List<String> active) throws Exception {
        Times times = new Times(new Samples(), new Samples());
        try (Sandbox sandbox = new Sandbox();
                Broker broker = new Broker(sandbox)) {
            // The sweeps themselves are not timed.
            Service service = new Service(sandbox, broker, "service", serve, "--max-iterations=3");
            StatusBoard board =
                    new StatusBoard(broker.ends(Service.TOPICS.ratings()).size());
            try (TopicFollower status = new TopicFollower(
                    Map.of("bootstrap.servers", broker.servers), Role.statusTopic(Service.TOPICS), board::accept)) {
                status.start();
                service.side.load(everyone.stream()
                        .flatMap(id -> Stream.generate(() -> rating(id)).limit(RATINGS_EACH)));
                for (int round = -WARM_UP; round < rounds; round++) {
                    service.side.load(active.stream().map(this::rating));
                    timeVersion(service, board, active, round < 0 ? new Times(new Samples(), new Samples()) : times);
                }
            }
        }
        Report.figure(name + ": until the active users have it", times.published(), "s");
        Report.figure(name + ": until the next sweep may start", times.maySweep(), "s");
        return times;
    }

    private void timeVersion(Service service, StatusBoard board, List<String> active, Times times) throws Exception {
        long version = service.version() + 1;
        Set<String> waiting = new HashSet<>(active);
        try (KafkaConsumer<String, byte[]> consumer =
                service.side.broker().follow(Service.TOPICS.userPredictions(), 0)) {
            service.requestSweep();
            Wait.until("the version", 50, () -> {
                read(consumer, version, waiting);
                return service.version() >= version;
            });
            long start = System.nanoTime();
            Wait.until("the active users' records", 0, () -> {
                read(consumer, version, waiting);
                return waiting.isEmpty();
            });
            times.published().add(Report.secondsSince(start));
            Wait.until("the tasks' reports", 10, () -> board.activeRepublished() >= version);
            times.maySweep().add(Report.secondsSince(start));
            Report.note("version %d reached the active users in %.1f s", version, Report.secondsSince(start));
        }
    }

    private void read(KafkaConsumer<String, byte[]> consumer, long version, Set<String> waiting) {
        for (var record : consumer.poll(Duration.ofMillis(20))) {
            if (waiting.contains(record.key())
                    && codec.decode(record.value(), UserPrediction.class).getModelVersion() >= version) {
                waiting.remove(record.key());
            }
        }
    }

    private Rating rating(String userId) {
        return new Rating(
                userId, Simulation.id(random.nextInt(1 + random.nextInt(ITEMS))), 1 + random.nextInt(5), ++time);
    }
}
