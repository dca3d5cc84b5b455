package io.factorstream.cli;

import io.factorstream.broker.EmbeddedBroker;
import io.factorstream.cli.options.ServiceOptions;
import io.factorstream.client.RatingProducer;
import io.factorstream.http.HttpServer;
import io.factorstream.http.settings.HttpSettings;
import io.factorstream.stream.Node;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One whole instance: the HTTP server, a broker if none is named, the node and a producer. */
final class Service implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Service.class);

    /** Without a broker, a write gets its refusal within seconds and not after Kafka's two minutes. */
    private static final Map<String, Object> QUICK_REFUSAL = Map.of(
            ProducerConfig.MAX_BLOCK_MS_CONFIG, 3_000,
            ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, 4_000,
            ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, 5_000,
            ProducerConfig.LINGER_MS_CONFIG, 2);

    private static final Duration JOB_PATIENCE = Duration.ofSeconds(5);

    private final ServiceOptions options;
    private final CompletableFuture<String> failure = new CompletableFuture<>();
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();
    private final List<Runnable> stops = new ArrayList<>();
    private volatile boolean stopping;
    private volatile @Nullable Started started;

    private record Started(HttpServer http, Node node, String servers) {}

    Service(ServiceOptions options) {
        this.options = options;
    }

    /** Returns once the topics exist and writes are taken. The model and the state go on loading until it is ready. */
    @SuppressWarnings("FutureReturnValueIgnored") // Each outcome ends in the failure future.
    synchronized Service start() {
        try {
            HttpSettings settings = options.http.settings();
            // A bad option must be refused before the slow steps.
            options.nodeSettings("", "");
            HttpServer http = HttpServer.start(settings);
            stops.add(http::close);
            String servers = connect();
            Node node = Node.start(options.nodeSettings(servers, http.endpoint()));
            stopAfterHttp(node::close);
            node.failure().thenAccept(cause -> failure.complete("the service has stopped: " + cause));
            RatingProducer producer = producer(servers);
            stopAfterHttp(() -> producer.close(Duration.ofSeconds(1)));
            http.attach(node, producer);
            started = new Started(http, node, servers);
            return this;
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private String connect() {
        String servers = options.kafka.bootstrapServers();
        if (servers != null) {
            options.kafka.checkReachable(servers);
            return servers;
        }
        LOG.info("Starting a broker in {}", options.dataDir.resolve("kafka"));
        EmbeddedBroker broker = EmbeddedBroker.start(options.dataDir.resolve("kafka"), options.kafkaPort);
        stopAfterHttp(broker::close);
        broker.failure().thenAccept(failure::complete);
        return broker.bootstrapServers();
    }

    private RatingProducer producer(String servers) {
        // Kafka requires these time-outs to agree, so an operator who sets one sets them all.
        boolean overridden =
                !Collections.disjoint(options.kafka.clientSettings(servers).keySet(), QUICK_REFUSAL.keySet());
        return options.kafka
                .producer(servers)
                .kafkaProperties(overridden ? Map.of() : QUICK_REFUSAL)
                .build();
    }

    /** The server starts first and stops first. The rest stop in the reverse of their start. */
    private void stopAfterHttp(Runnable stop) {
        stops.add(1, stop);
    }

    HttpServer http() {
        return started().http();
    }

    String url() {
        return http().url();
    }

    String bootstrapServers() {
        return started().servers();
    }

    Node node() {
        return started().node();
    }

    private Started started() {
        return Objects.requireNonNull(started, "the service has not started");
    }

    /** Completes with what has stopped the node or the embedded broker for good. */
    CompletableFuture<String> failure() {
        return failure;
    }

    /** False if the service fails or is closed first. */
    boolean awaitReady() throws InterruptedException {
        while (!stopping && !failure.isDone()) {
            if (node().isReady()) {
                return true;
            }
            TimeUnit.MILLISECONDS.sleep(20);
        }
        return false;
    }

    /** Work that goes on beside the service. */
    interface Job {
        void run() throws IOException, InterruptedException;
    }

    /** Runs the job on a thread of its own. If it throws, that is the service's {@link #failure}. The result tells whether it is done. */
    BooleanSupplier inBackground(String name, Job job) {
        return launch(name, job)::isDone;
    }

    private CompletableFuture<Void> launch(String name, Job job) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        Thread thread = new Thread(
                () -> {
                    try {
                        job.run();
                        done.complete(null);
                    } catch (IOException | InterruptedException | RuntimeException | OutOfMemoryError e) {
                        failure.complete(Objects.requireNonNullElse(e.getMessage(), e.toString()));
                    }
                },
                name);
        thread.setDaemon(true);
        synchronized (this) {
            if (!stopping) {
                // First, so that its clients do not outlive the broker.
                stops.add(0, () -> stop(thread));
                thread.start();
            }
        }
        return done;
    }

    private static void stop(Thread job) {
        job.interrupt();
        try {
            job.join(JOB_PATIENCE.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Waits for the job. False if it fails, or if the service fails or is closed first. */
    boolean completes(String name, Job job) {
        CompletableFuture<Void> done = launch(name, job);
        CompletableFuture.anyOf(done, failure, stopped).join();
        return done.isDone() && !stopping;
    }

    /** Waits until the service is closed, or throws its failure, for which {@link Main} exits with 1. */
    void awaitEnd() throws IOException {
        CompletableFuture.anyOf(failure, stopped).join();
        if (!stopping) {
            throw new IOException(failure.join());
        }
    }

    /** Has Ctrl-C and SIGTERM close the service. One that comes during {@link #start} waits for it to end. */
    Service closeOnExit() {
        Runtime.getRuntime().addShutdownHook(new Thread(this::close, "factorstream-shutdown"));
        return this;
    }

    @Override
    public void close() {
        stopping = true;
        synchronized (this) {
            boolean wasRunning = started != null && !stops.isEmpty();
            while (!stops.isEmpty()) {
                try {
                    stops.remove(0).run();
                } catch (RuntimeException e) {
                    LOG.warn("A part of the service did not stop cleanly", e);
                }
            }
            if (wasRunning) {
                LOG.info("Stopped");
            }
            stopped.complete(null);
        }
    }
}
