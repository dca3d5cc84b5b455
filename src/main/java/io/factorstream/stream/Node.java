package io.factorstream.stream;

import io.factorstream.publication.Catalogue;
import io.factorstream.publication.Publication;
import io.factorstream.stream.pacing.StreamClients;
import io.factorstream.stream.settings.NodeSettings;
import io.factorstream.stream.status.EarlierRelease;
import io.factorstream.stream.status.GroupOffsets;
import io.factorstream.stream.status.InputPositions;
import io.factorstream.stream.status.Progress;
import io.factorstream.stream.status.VersionControl;
import io.factorstream.stream.store.StateFolder;
import io.factorstream.stream.topics.InputTopic;
import io.factorstream.stream.topics.TopicLayout;
import io.factorstream.stream.topics.TopicSetup;
import io.factorstream.stream.topics.TopicWatch;
import io.factorstream.stream.users.UserReader;
import io.factorstream.wire.RegistryUnavailableException;
import io.factorstream.wire.StartupException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running instance of the service, without its HTTP routes. */
public final class Node implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);
    private static final Duration CLOSE_PATIENCE = Duration.ofSeconds(20);
    private static final Duration PAUSE_BEFORE_RETRY = Duration.ofSeconds(1);

    private final NodeParts parts;
    private final Admin admin;
    private final KafkaStreams streams;
    private final Housekeeper housekeeper;
    private final Progress progress;
    private final VersionControl versions;
    private final UserReader users;
    private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
    private volatile boolean hasRun;
    private boolean closed;

    private Node(NodeParts parts, Admin admin) {
        this.parts = parts;
        this.admin = admin;
        this.streams = new KafkaStreams(
                parts.topology(),
                KafkaConfig.streams(parts.settings),
                new StreamClients(parts.watch::plannedPartitions, parts.clock));
        InputPositions positions = new InputPositions(
                parts.layout, parts.watch, parts.board, parts.backlog, KafkaConfig.probe(parts.settings));
        this.housekeeper =
                new Housekeeper(admin, parts.settings, parts.ownedUsers::containsKey, positions, parts.watch);
        this.progress = new Progress(
                parts.layout,
                parts.served,
                parts.board,
                parts.statusFollower.conditions(),
                admin,
                parts.watch,
                positions,
                parts.clock::problem,
                () -> CompletableFuture.supplyAsync(parts.sweeps::request, parts.waiting));
        this.versions = new VersionControl(
                parts.served,
                parts.board,
                parts.statusFollower.conditions(),
                command -> CompletableFuture.supplyAsync(() -> parts.sweeps.tellCoordinator(command), parts.waiting));
        this.users = new UserReader(
                parts.layout, parts.served, parts.board, parts.settings.actions(), parts.ownedUsers, streams);
        streams.setUncaughtExceptionHandler(this::onThreadDeath);
        streams.setStateListener((state, before) -> {
            hasRun |= state == KafkaStreams.State.RUNNING;
            if (state == KafkaStreams.State.ERROR) {
                failure.complete(new IllegalStateException("Kafka Streams has stopped after an error"));
            }
        });
    }

    /**
     * Checks the topics and the stored format, and throws {@link StartupException} if they are wrong. Loading the model
     * and restoring the stores go on in the background, until {@link #isReady()}.
     */
    public static Node start(NodeSettings settings) {
        if (StateFolder.isFull(settings.stateDir())) {
            throw new UncheckedIOException(StateFolder.fullDisk(settings.stateDir()));
        }
        Admin admin = Admin.create(settings.kafka());
        NodeParts parts = null;
        try {
            new EarlierRelease(admin, settings).awaitGone();
            TopicSetup setup = new TopicSetup(admin, settings);
            TopicLayout layout = new TopicLayout(settings.topics(), setup.ensure(), InputTopic.allOf(settings));
            TopicWatch watch = setup.watch(layout);
            watch.refreshAll(Housekeeper.WATCH_PATIENCE).join();
            parts = new NodeParts(settings, layout, watch);
            parts.statusFollower.caughtUp().join();
            Node node = new Node(parts, admin);
            node.runInBackground();
            return node;
        } catch (CompletionException | KafkaException | StartupException e) {
            if (parts != null) {
                parts.close();
            }
            admin.close(Duration.ZERO);
            Throwable cause = e instanceof CompletionException && e.getCause() != null ? e.getCause() : e;
            throw e instanceof StartupException same
                    ? same
                    : new StartupException(String.valueOf(cause.getMessage()), e);
        }
    }

    /** Tasks start only once the served version is here, or they would publish every user under the prior. */
    @SuppressWarnings("FutureReturnValueIgnored") // Every outcome ends in the failure future.
    private void runInBackground() {
        parts.waiting.execute(() -> parts.clock.watchForStepBack(this::fail));
        parts.served.failure().thenAccept(failure::complete);
        parts.statusFollower.failure().thenAccept(failure::complete);
        parts.served
                .caughtUp()
                .thenRunAsync(this::registerSchemas, parts.waiting)
                .thenRun(this::repairOffsets)
                .thenRun(this::startStreams)
                .exceptionally(e -> {
                    fail(e.getCause() == null ? e : e.getCause());
                    return null;
                });
    }

    private void registerSchemas() {
        for (int attempt = 0; !Thread.currentThread().isInterrupted(); attempt++) {
            try {
                parts.codec.prepare();
                return;
            } catch (RegistryUnavailableException e) {
                if (attempt % 30 == 0) {
                    LOG.warn("Waiting for the schema registry: {}", e.getMessage());
                }
                pause();
            }
        }
    }

    private void repairOffsets() {
        new GroupOffsets(admin, settings().applicationId(), parts.layout, parts.watch, parts.board)
                .repair(parts.statusFollower);
    }

    private synchronized void startStreams() {
        if (!closed) {
            StateFolder folder = new StateFolder(settings());
            if (folder.isTooOld()) {
                LOG.info("The local stores are too old to catch up safely; rebuilding them from Kafka");
                streams.cleanUp();
            }
            folder.markCurrent();
            streams.start();
            housekeeper.start();
        }
    }

    private synchronized void fail(Throwable cause) {
        if (!closed) {
            failure.complete(cause);
        }
    }

    private StreamThreadExceptionResponse onThreadDeath(Throwable thrown) {
        Throwable fatal = FatalFaults.in(thrown, settings().stateDir());
        if (fatal != null) {
            failure.complete(fatal);
            return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        }
        // Whatever it was, the transaction is aborted and its input will be read again.
        pause();
        return StreamThreadExceptionResponse.REPLACE_THREAD;
    }

    private static void pause() {
        try {
            TimeUnit.MILLISECONDS.sleep(PAUSE_BEFORE_RETRY.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Take it once per request, so that one answer never mixes versions. */
    public Publication served() {
        return parts.served.current();
    }

    /** Whether {@link #served()} is the cluster's version, and not this instance's stand-in while it loads. */
    public boolean hasModel() {
        return parts.served.caughtUp().isDone() && parts.served.loadings().latest() != null;
    }

    public Catalogue catalogue() {
        return parts.served.catalogue();
    }

    public UserReader users() {
        return users;
    }

    public Progress progress() {
        return progress;
    }

    public VersionControl versions() {
        return versions;
    }

    public NodeSettings settings() {
        return parts.settings;
    }

    public int partitions() {
        return parts.layout.partitions();
    }

    /** For its state and its metrics. */
    public KafkaStreams streams() {
        return streams;
    }

    /** The bytes that this instance has sent for sweeps. */
    public long sweepBytesSent() {
        return parts.sweeps.bytesSent().sum();
    }

    /**
     * Whether the model is loaded and the stores have been restored. A later rebalance does not take that back, or all
     * instances would leave the load balancer together.
     */
    public boolean isReady() {
        return hasRun
                && hasModel()
                && isLive()
                && parts.watch.isSound()
                && streams.state().isRunningOrRebalancing();
    }

    /** What is wrong with the topics, and what to do. Any fault in the deployment's own makes the instance unready. */
    public List<String> topicProblems() {
        return parts.watch.problems();
    }

    /** True through any restore, however long. */
    public boolean isLive() {
        return !failure.isDone();
    }

    /** Completes with what has stopped the instance for good. */
    public CompletableFuture<Throwable> failure() {
        return failure;
    }

    /** A static member keeps its tasks through a restart; any other hands them over at once. */
    @Override
    public void close() {
        synchronized (this) {
            if (closed) {
                return;
            }
            closed = true;
        }
        CloseOptions.GroupMembershipOperation membership = settings().instanceId() == null
                ? CloseOptions.GroupMembershipOperation.LEAVE_GROUP
                : CloseOptions.GroupMembershipOperation.REMAIN_IN_GROUP;
        streams.close(CloseOptions.timeout(CLOSE_PATIENCE).withGroupMembershipOperation(membership));
        housekeeper.close();
        parts.close();
        admin.close(Duration.ZERO);
    }
}
