package io.factorstream.broker;

import io.factorstream.wire.StartupException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.BindException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.internals.Exit;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.Feature;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A real single-node KRaft broker in this process, on loopback, that keeps its topics in a folder. */
public final class EmbeddedBroker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedBroker.class);
    private static final int FREE_PORT_ATTEMPTS = 3;
    private static final Set<EmbeddedBroker> RUNNING = ConcurrentHashMap.newKeySet();

    static {
        Exit.setExitProcedure(EmbeddedBroker::failInsteadOfExiting);
        Exit.setHaltProcedure(EmbeddedBroker::failInsteadOfExiting);
    }

    private final SingleNode server;
    private final FolderLock lock;
    private final int port;
    private final CompletableFuture<String> failure = new CompletableFuture<>();

    private EmbeddedBroker(SingleNode server, FolderLock lock, int port) {
        this.server = server;
        this.lock = lock;
        this.port = port;
    }

    /**
     * Returns once the broker serves. Its controller takes the next port; port 0 picks a free pair.
     *
     * @throws StartupException if a port is taken or the folder cannot be used
     */
    public static EmbeddedBroker start(Path dataDir, int port) {
        return start(dataDir, port, Map.of());
    }

    /** Starts with broker settings that override the defaults. The listeners are named CLIENT and CONTROLLER. */
    public static EmbeddedBroker start(Path dataDir, int port, Map<String, String> overrides) {
        FolderLock lock = FolderLock.acquire(dataDir);
        Path logDir = dataDir.toAbsolutePath().resolve("topics");
        try {
            formatIfNew(logDir);
            for (int attempt = 1; ; attempt++) {
                int chosen = port == 0 ? Ports.freePair() : Ports.requireFreePair(port);
                try {
                    return launch(BrokerSettings.of(logDir, chosen, overrides), lock, chosen);
                } catch (RuntimeException e) {
                    // Another process can take a free port before the broker binds it.
                    if (port != 0 || attempt == FREE_PORT_ATTEMPTS || !(rootCause(e) instanceof BindException)) {
                        throw e;
                    }
                }
            }
        } catch (StartupException e) {
            lock.close();
            throw e;
        } catch (Exception e) {
            lock.close();
            throw new StartupException("the embedded broker cannot start in " + dataDir + ": " + rootCause(e), e);
        }
    }

    public String bootstrapServers() {
        return Ports.HOST + ":" + port;
    }

    public int port() {
        return port;
    }

    /** Completes with an explanation if the broker meets a fault that would have ended a process of its own. */
    public CompletionStage<String> failure() {
        return failure.minimalCompletionStage();
    }

    /** Flushes the logs and stops. A second call does nothing. */
    @Override
    public synchronized void close() {
        if (RUNNING.remove(this)) {
            try {
                server.stop();
            } finally {
                lock.close();
            }
        }
    }

    private static EmbeddedBroker launch(Properties settings, FolderLock lock, int port) throws Exception {
        SingleNode server = new SingleNode(KafkaConfig.fromProps(settings, false));
        try {
            server.start();
        } catch (Exception e) {
            server.stop();
            throw e;
        }
        EmbeddedBroker broker = new EmbeddedBroker(server, lock, port);
        RUNNING.add(broker);
        return broker;
    }

    private static void formatIfNew(Path logDir) throws Exception {
        if (Files.exists(logDir.resolve("meta.properties"))) {
            return;
        }
        if (holdsTopics(logDir)) {
            throw new StartupException(logDir + " holds topics but no meta.properties: restore that file");
        }
        new Formatter()
                .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
                .setSupportedFeatures(Feature.PRODUCTION_FEATURES)
                .setClusterId(Uuid.randomUuid().toString())
                .setNodeId(BrokerSettings.NODE_ID)
                .setControllerListenerName(BrokerSettings.CONTROLLER)
                .setMetadataLogDirectory(logDir.toString())
                .addDirectory(logDir.toString())
                .run();
    }

    private static boolean holdsTopics(Path logDir) throws IOException {
        Files.createDirectories(logDir);
        try (Stream<Path> entries = Files.list(logDir)) {
            return entries.anyMatch(entry -> Files.exists(entry.resolve("partition.metadata")));
        }
    }

    // Kafka's hook is static and does not say which broker called it. Outside tests there is one.
    private static void failInsteadOfExiting(int status, @Nullable String message) {
        String explanation = "the embedded broker met a fatal fault" + (message == null ? "" : ": " + message);
        LOG.error("{} (status {})", explanation, status);
        RUNNING.forEach(broker -> broker.failure.completeAsync(() -> explanation));
        throw new IllegalStateException(explanation);
    }

    private static Throwable rootCause(Throwable failure) {
        return failure.getCause() == null ? failure : rootCause(failure.getCause());
    }
}
