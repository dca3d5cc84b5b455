package io.factorstream.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.model.Rating;
import io.factorstream.simulation.Simulation;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Reads keep to a schedule, and one that a stall holds up is timed from when it was due. */
@Command(
        name = "catalogue",
        description = "A very large catalogue publishes, and loads on a new instance, under reads.")
final class CatalogueBenchmark extends Benchmark {
    private static final Duration READ_TIMEOUT = Duration.ofSeconds(10);
    private static final int WARM_UP_READS = 500;

    @Mixin
    private final DataOptions data = new DataOptions(100_000, 2000, 1_000_000);

    @Mixin
    private final ServeOptions serve = new ServeOptions("3g");

    @Option(names = "--iterations", description = "EM iterations in the sweep.")
    private int iterations = 3;

    @Option(names = "--read-rate", description = "Predictions asked for per second.")
    private int readRate = 50;

    @Option(names = "--slow-millis", description = "A read that takes longer counts as slow.")
    private int slowMillis = 250;

    @Override
    void run(Sandbox sandbox) throws Exception {
        Simulation simulation = data.simulation();
        Iterator<Rating> pairs = DataOptions.arrivals(simulation);
        // The usual session time-out: nothing is suspended here, and a second instance joins.
        String[] flags = {"--max-iterations=" + iterations, "--session-timeout=15s"};
        try (Broker broker = new Broker(sandbox)) {
            Service first = new Service(sandbox, broker, "first", serve, flags);
            first.side.load(simulation.ratings(data.ratings).stream());
            long start = System.nanoTime();
            first.describeItems(simulation, data.items);
            Report.figure("describing the items", data.items / Report.secondsSince(start), "items/s");
            for (int read = 0; read < WARM_UP_READS; read++) {
                first.get(path(pairs.next()));
            }
            JsonNode outcome = underReads("sweep and publication", first, pairs, first::sweep);
            Report.figure("loadings topic", broker.bytes(Service.TOPICS.loadings()::equals) / 1e6, "MB");
            long version = outcome.required("modelVersion").asLong();
            Service fresh = underReads("fresh instance, from launch to serving it", first, pairs, () -> {
                Service started = new Service(sandbox, broker, "fresh", serve, flags);
                Wait.until(
                        "the fresh instance to serve the version",
                        100,
                        () -> started.metric("factorstream_ready") > 0
                                && started.get("/v1/model")
                                                .required("modelVersion")
                                                .asLong()
                                        >= version);
                return started;
            });
            Report.line("the first instance's log", first.jvm.logged("Published version " + version));
            Report.figure("live heap, first instance", first.jvm.liveHeap() / 1e6, "MB");
            Report.figure("live heap, fresh instance", fresh.jvm.liveHeap() / 1e6, "MB");
        }
    }

    private static String path(Rating pair) {
        return "/v1/users/" + pair.userId() + "/predictions/" + pair.itemId();
    }

    private <T> T underReads(String what, Service service, Iterator<Rating> pairs, Callable<T> work) throws Exception {
        Samples millis = new Samples();
        AtomicInteger failed = new AtomicInteger();
        AtomicInteger slow = new AtomicInteger();
        long start = System.nanoTime();
        T result;
        try (Repeater reader = new Repeater(0, () -> {
            long due = start + millis.size() * 1_000_000_000L / readRate;
            Wait.forNanoTime(due);
            if (!succeeds(service, path(pairs.next()))) {
                failed.incrementAndGet();
            }
            double taken = 1e3 * Report.secondsSince(due);
            millis.add(taken);
            slow.addAndGet(taken > slowMillis ? 1 : 0);
        })) {
            result = work.call();
        }
        double seconds = Report.secondsSince(start);
        long neverSent = Math.max(0, (long) (seconds * readRate) - millis.size());
        Report.figure(what, seconds, "s");
        Report.line(
                "  reads meanwhile",
                millis.size() + " made, " + failed + " failed, " + slow + " over " + slowMillis + " ms, " + neverSent
                        + " still due at the end");
        Report.figure("  their latency", millis, "ms");
        Report.figure("  their latency at p99", millis.percentile(99), "ms");
        return result;
    }

    private static boolean succeeds(Service service, String path) throws InterruptedException {
        try {
            return service.read(path, READ_TIMEOUT) == 200;
        } catch (IOException e) {
            return false;
        }
    }
}
