package io.factorstream.http.instance;

import io.factorstream.http.request.Call;
import io.factorstream.model.choice.ListQuality;
import io.factorstream.stream.status.ClusterStatus;
import io.factorstream.stream.status.SweepOutcome;
import io.factorstream.stream.status.SweepState;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.micronaut.http.HttpMethod;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What /prometheus shows. */
@Singleton
public final class Metrics {
    private static final Duration[] BUCKETS = IntStream.of(
                    1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final JvmGcMetrics collections = new JvmGcMetrics();
    private final Map<Source, Counter> reads = new EnumMap<>(Source.class);
    private final Map<Outcome, Timer> timers = new ConcurrentHashMap<>();
    private final Backend backend;
    private volatile @Nullable ClusterStatus status;

    /** Who answered a read of a user. */
    public enum Source {
        LOCAL,
        FORWARDED,
        STANDBY,
        UNAVAILABLE
    }

    private record Outcome(String template, HttpMethod method, int status) {}

    Metrics(Backend backend) {
        this.backend = backend;
        Stream.of(
                        collections,
                        new JvmMemoryMetrics(),
                        new JvmThreadMetrics(),
                        new ProcessorMetrics(),
                        new UptimeMetrics(),
                        new FileDescriptorMetrics())
                .forEach(binder -> binder.bindTo(registry));
        for (Source source : Source.values()) {
            reads.put(
                    source,
                    Counter.builder("factorstream.reads")
                            .description("Reads of users, by who answered")
                            .tag("source", source.name().toLowerCase(Locale.ROOT))
                            .register(registry));
        }
        Gauge.builder("factorstream.ready", () -> backend.isReady() ? 1 : 0)
                .description("Whether this instance is ready")
                .register(registry);
    }

    public void read(Source source) {
        Objects.requireNonNull(reads.get(source)).increment();
    }

    public void answered(Call call, int code) {
        Outcome outcome = new Outcome(
                call.hasRoute() ? call.route().template() : "UNMATCHED",
                call.request().getMethod(),
                code);
        Timer timer = timers.get(outcome);
        (timer != null ? timer : timers.computeIfAbsent(outcome, this::timer))
                .record(call.elapsedNanos(), TimeUnit.NANOSECONDS);
    }

    private Timer timer(Outcome outcome) {
        return Timer.builder("http.server.requests")
                .description("The time to answer a request")
                .tags("uri", outcome.template(), "method", outcome.method().name(), "status", "" + outcome.status())
                .serviceLevelObjectives(BUCKETS)
                .register(registry);
    }

    /** The cluster's figures appear once the model is loaded, so that a starting instance reports no false zeros. */
    public String scrape() {
        if (backend.isStarted() && backend.node().hasModel()) {
            update(backend.node().progress().status().join());
        }
        return registry.scrape();
    }

    private synchronized void update(ClusterStatus latest) {
        boolean first = status == null;
        status = latest;
        if (first) {
            registerCluster();
        }
    }

    void registerCluster() {
        registerCounts();
        registerSweeps();
    }

    List<Meter.Id> ids() {
        return registry.getMeters().stream().map(Meter::getId).toList();
    }

    private void registerCounts() {
        gauge("ratings", "User-item pairs held", ClusterStatus::ratings);
        gauge("interactions", "User-item pairs that have an event", ClusterStatus::interactions);
        gauge("users", "Users with a rating, an event or attributes", ClusterStatus::users);
        gauge("items", "Items with a rating, an event or attributes", ClusterStatus::items);
        counter("events", "Records of every kind that were applied", ClusterStatus::applied);
        counter("rejected", "Records sent to the rejected topic", ClusterStatus::rejected);
        gauge("lag.records", "Acknowledged records that reads may not show yet", ClusterStatus::lag);
        gauge("delayed.records", "Records that wait for the schema registry", ClusterStatus::delayed);
        gauge("model.version", "The version served", ClusterStatus::modelVersion);
        gauge(
                "model.restored.from",
                "After a rollback, the version whose numbers are served; otherwise 0",
                now -> Objects.requireNonNullElse(now.restoredFrom(), 0L));
        counter(
                "rollbacks",
                "Earlier versions that were served again",
                now -> now.sweeps().rolledBack());
        gauge("model.age.seconds", "The age of the version served", any -> modelAge());
        gauge(
                "changes.since.version",
                "Changes that the version was not fitted to",
                ClusterStatus::changesSinceVersion);
        gauge("republished.version", "The oldest version in a user's record", ClusterStatus::republishedVersion);
        gauge(
                "lists.ndcg",
                "nDCG@10 of the served version's lists on held-out events",
                any -> listQuality().model());
        gauge(
                "lists.popularity.ndcg",
                "The same for a list of the most taken items",
                any -> listQuality().popularity());
        gauge(
                "lists.trend.ndcg",
                "The same for a list of trending items",
                any -> listQuality().trend());
        gauge("live.rmse", "The error of predictions made just before each rating", now -> orNaN(now.rmse()));
        gauge("live.coverage", "The share of ratings inside their 90% interval", now -> orNaN(now.coverage()));
        gauge(
                "live.list.hit.rate",
                "The share of takes that were in the first ten of the user's list",
                now -> now.liveLists() == null ? Double.NaN : now.liveLists().hitRate());
        gauge(
                "live.trending.hit.rate",
                "The share of takes that a trending list would have had",
                now -> now.liveLists() == null ? Double.NaN : now.liveLists().trendingHitRate());
        counter(
                "live.list.takes",
                "Takes that were looked for in the user's list",
                now -> now.liveLists() == null ? 0 : now.liveLists().takes());
        gauge("merged.ids", "Visitors' ids that lead to a user", ClusterStatus::mergedIds);
    }

    private void registerSweeps() {
        gauge(
                "sweep.running",
                "Whether a sweep is under way",
                now -> now.sweeps().state() == SweepState.IDLE ? 0 : 1);
        gauge(
                "sweeps.paused",
                "Whether an admin has paused sweeps",
                now -> now.sweeps().paused() ? 1 : 0);
        ofLastSweep("sweep.iterations", "The iterations of the last sweep", SweepOutcome::iterations);
        ofLastSweep(
                "sweep.duration.seconds",
                "The time that the last sweep took",
                last -> (last.finishedAt() - last.startedAt()) / 1e3);
        ofLastSweep(
                "sweep.last.failed", "Whether the last sweep was refused or failed", last -> last.isFailure() ? 1 : 0);
        String sweeps = "Sweeps, by how they ended";
        counter("sweeps", sweeps, now -> now.sweeps().published(), "result", "published");
        counter("sweeps", sweeps, now -> now.sweeps().refused(), "result", "refused");
        counter("sweeps", sweeps, now -> now.sweeps().restarted(), "result", "restarted");
        counter(
                "sweep.sent.bytes",
                "Bytes that this instance has sent for sweeps",
                any -> backend.node().sweepBytesSent());
    }

    private ListQuality listQuality() {
        return backend.node().served().choices().model().parameters().quality();
    }

    private double modelAge() {
        long createdAt = backend.node().served().createdAt();
        return createdAt <= 0 ? Double.NaN : Math.max(0, System.currentTimeMillis() - createdAt) / 1e3;
    }

    private static double orNaN(@Nullable Double value) {
        return value == null ? Double.NaN : value;
    }

    private void ofLastSweep(String name, String description, ToDoubleFunction<SweepOutcome> value) {
        gauge(
                name,
                description,
                now -> now.sweeps().last() == null
                        ? 0
                        : value.applyAsDouble(now.sweeps().last()));
    }

    private void gauge(String name, String description, ToDoubleFunction<ClusterStatus> value) {
        Gauge.builder("factorstream." + name, this, metrics -> metrics.current(value))
                .description(description)
                .register(registry);
    }

    private void counter(String name, String description, ToDoubleFunction<ClusterStatus> value, String... tags) {
        FunctionCounter.builder("factorstream." + name, this, metrics -> metrics.current(value))
                .description(description)
                .tags(tags)
                .register(registry);
    }

    private double current(ToDoubleFunction<ClusterStatus> value) {
        return value.applyAsDouble(Objects.requireNonNull(status));
    }

    @PreDestroy
    void close() {
        collections.close();
        registry.close();
    }
}
