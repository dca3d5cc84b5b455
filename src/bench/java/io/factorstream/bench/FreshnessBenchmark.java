package io.factorstream.bench;

import io.factorstream.avro.UserPrediction;
import io.factorstream.client.RatingProducer;
import io.factorstream.model.Rating;
import io.factorstream.wire.RecordCodec;
import io.factorstream.wire.WireFormat;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Latency runs from when a rating was due to be sent, so a stall counts against every rating that it holds up. */
@Command(name = "freshness", description = "From producing a rating to reading its user's record, at a steady rate.")
final class FreshnessBenchmark extends StreamBenchmark {
    private final RecordCodec codec = new RecordCodec(WireFormat.AVRO, null);

    @Option(names = "--rate", description = "Ratings per second.")
    private int rate = 1000;

    @Option(names = "--seconds", description = "The length of a turn, after one second that is not counted.")
    private int seconds = 5;

    FreshnessBenchmark() {
        super(200_000, 8, 5, 5);
    }

    @Override
    int ratingsPerTurn() {
        return rate * (1 + seconds);
    }

    @Override
    List<Samples> turn(Side side, boolean isService, List<Rating> ratings) throws Exception {
        side.jvm().resume();
        List<Samples> millis;
        try (RatingProducer producer = side.broker().promptProducer(side.topics());
                KafkaConsumer<String, byte[]> consumer =
                        side.broker().follow(side.topics().userPredictions(), 0)) {
            long start = System.nanoTime();
            FutureTask<Boolean> sender = new FutureTask<>(() -> {
                CompletableFuture<?>[] sent = new CompletableFuture<?>[ratings.size()];
                for (int n = 0; n < sent.length; n++) {
                    Wait.forNanoTime(due(start, n));
                    sent[n] = producer.rate(ratings.get(n));
                }
                CompletableFuture.allOf(sent).join();
                return true;
            });
            new Thread(sender, "bench-sender").start();
            millis = receive(consumer, side, isService, ratings, start);
            sender.get();
        }
        side.jvm().suspend();
        return millis;
    }

    private long due(long start, int position) {
        return start + position * 1_000_000_000L / rate;
    }

    /** The latencies, by the second in which each rating was due. */
    private List<Samples> receive(
            KafkaConsumer<String, byte[]> consumer, Side side, boolean isService, List<Rating> ratings, long start)
            throws Exception {
        Map<String, Deque<Integer>> unseen = new HashMap<>();
        for (int n = 0; n < ratings.size(); n++) {
            unseen.computeIfAbsent(ratings.get(n).userId(), user -> new ArrayDeque<>())
                    .add(n);
        }
        List<Samples> millis = Stream.generate(Samples::new).limit(seconds).toList();
        Wait.until("every rating to show in its user's record", 0, () -> {
            side.jvm().requireAlive();
            var records = consumer.poll(Duration.ofMillis(100));
            long now = System.nanoTime();
            for (var record : records) {
                Deque<Integer> waiting = unseen.get(record.key());
                if (waiting == null) {
                    continue;
                }
                // The service's record covers its user's ratings up to an event time; the peer's covers one.
                long covered = isService
                        ? codec.decode(record.value(), UserPrediction.class).getLastRatedAt()
                        : ratings.get(waiting.getFirst()).timestamp();
                while (!waiting.isEmpty() && ratings.get(waiting.getFirst()).timestamp() <= covered) {
                    int position = waiting.removeFirst();
                    if (position >= rate) {
                        millis.get(position / rate - 1).add((now - due(start, position)) / 1e6);
                    }
                }
                if (waiting.isEmpty()) {
                    unseen.remove(record.key());
                }
            }
            return unseen.isEmpty();
        });
        return millis;
    }

    @Override
    boolean hasBacklog() {
        return false;
    }

    @Override
    void report(String name, List<Samples> bySecond) {
        Samples all = Samples.pooled(bySecond);
        Report.figure(name, all, "ms");
        Report.figure(name + ", p99", all.percentile(99), "ms");
        Report.figure(name + ", p99.9", all.percentile(99.9), "ms");
        Report.figure(name + ", the worst second's p99", worst(bySecond), "ms");
    }

    private static double worst(List<Samples> bySecond) {
        return bySecond.stream()
                .mapToDouble(second -> second.percentile(99))
                .max()
                .orElseThrow();
    }

    @Override
    void judge(String name, List<Samples> service, List<Samples> bare, boolean sweeping) {
        Report.atMost(
                name + ", p99",
                Samples.pooled(service).percentile(99) / Samples.pooled(bare).percentile(99),
                2);
        Report.atMost(name + ", worst second", worst(service) / worst(bare), 5);
    }
}
