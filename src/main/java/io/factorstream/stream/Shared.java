package io.factorstream.stream;

import io.factorstream.avro.LoadingsRecord;
import io.factorstream.client.internal.Catalogue;
import io.factorstream.client.internal.Loadings;
import io.factorstream.client.internal.Publication;
import io.factorstream.client.internal.TopicFollower;
import io.factorstream.client.internal.VersionId;
import io.factorstream.model.ModelVersion;
import io.factorstream.model.Parameters;
import io.factorstream.wire.EventDecoder;
import io.factorstream.wire.Limits;
import io.factorstream.wire.RecordCodec;
import io.factorstream.wire.Topics;
import java.nio.charset.StandardCharsets;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** What the tasks of one instance have in common. */
final class Shared implements AutoCloseable {
    /** Nanoseconds of each second, over all of the instance's tasks. */
    private static final double SEARCH_ON_ARRIVAL_SHARE = 0.15e9;

    private static final double BACKGROUND_SHARE = 0.2e9;
    private static final double BURST_NANOS = 20e6;

    private final NodeSettings settings;
    private final int partitions;
    private final String ratingsTopic;
    private final String userPredictionsTopic;
    private final RecordCodec codec;
    private final EventDecoder decoder;
    private final Publication prior;
    private final Loadings loadings;
    private final StatusBoard board;
    private final TopicFollower loadingsFollower;
    private final TopicFollower statusFollower;
    private final Producer<byte[], byte[]> sweepProducer;
    private final ExecutorService workers;
    private final ExecutorService waiting = Executors.newCachedThreadPool(daemons("factorstream-waiting"));
    private final Map<Integer, OwnedUsers> ownedUsers = new ConcurrentHashMap<>();
    private final Allowance searchTime = new Allowance(SEARCH_ON_ARRIVAL_SHARE, BURST_NANOS / 2);
    private final Allowance backgroundTime = new Allowance(BACKGROUND_SHARE, BURST_NANOS);
    private final Allowance republishing;
    private final Backlog backlog = new Backlog();
    private final SweepPace sweepPace =
            new SweepPace(backlog, Runtime.getRuntime().availableProcessors());
    private final BatchLimit batchLimit = new BatchLimit();
    private final Neighbours neighbours = new Neighbours();
    private final LongAdder sweepBytes = new LongAdder();

    Shared(NodeSettings settings, int partitions, RecordCodec codec) {
        this.settings = settings;
        this.partitions = partitions;
        this.ratingsTopic = topics().ratings();
        this.userPredictionsTopic = topics().userPredictions();
        this.codec = codec;
        this.decoder = new EventDecoder(settings.scale(), Limits.DEFAULT, settings.registry(), Clock.systemUTC());
        this.prior = priorOf(settings);
        this.loadings = new Loadings(codec, 1);
        this.board = new StatusBoard(partitions);
        this.republishing = new Allowance(settings.republishRate(), Math.max(1, settings.republishRate() / 10.0));
        this.workers =
                Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors(), daemons("factorstream-sweep"));
        this.sweepProducer = new KafkaProducer<>(
                KafkaConfig.sweepProducer(settings), new ByteArraySerializer(), new ByteArraySerializer());
        this.loadingsFollower = new TopicFollower(
                        settings.kafka(), topics().loadings(), record -> loadings.accept(record.key(), record.value()))
                .start();
        this.statusFollower = new TopicFollower(settings.kafka(), Role.statusTopic(topics()), board::accept).start();
    }

    /** Instances with the same options make the same prior, and give it the same id. */
    private static Publication priorOf(NodeSettings settings) {
        byte[] options = (settings.spec() + " " + settings.scale()).getBytes(StandardCharsets.UTF_8);
        VersionId id =
                new VersionId(0, UUID.nameUUIDFromBytes(options).toString().substring(0, 8));
        return new Publication(
                id,
                ModelVersion.prior(settings.spec(), settings.scale()),
                System.currentTimeMillis(),
                List.of(),
                List.of());
    }

    static ThreadFactory daemons(String name) {
        return task -> {
            Thread thread = new Thread(task, name);
            thread.setDaemon(true);
            return thread;
        };
    }

    /** The latest whole version, or the prior until one has been published. */
    Publication served() {
        Publication latest = loadings.latest();
        return latest == null ? prior : latest;
    }

    /** Blocks until this instance serves the version that the coordinator does. */
    Publication awaitVersion(VersionId id) {
        loadingsFollower
                .conditions()
                .when(() -> served().number() >= id.number())
                .orTimeout(5, TimeUnit.MINUTES)
                .join();
        Publication served = served();
        if (served.number() != id.number()) {
            throw new Mailbox.BrokenException("version " + id.number() + " is no longer served");
        }
        return served;
    }

    boolean isAsConfigured(Publication version) {
        Parameters parameters = version.model().parameters();
        return parameters.spec().equals(settings.spec())
                && parameters.ratings().scale().equals(settings.scale());
    }

    byte[] encodeLoadings(SpecificRecord body) {
        return codec.encode(topics().loadings(), new LoadingsRecord(body));
    }

    NodeSettings settings() {
        return settings;
    }

    Topics topics() {
        return settings.topics();
    }

    String ratingsTopic() {
        return ratingsTopic;
    }

    String userPredictionsTopic() {
        return userPredictionsTopic;
    }

    int partitions() {
        return partitions;
    }

    RecordCodec codec() {
        return codec;
    }

    EventDecoder decoder() {
        return decoder;
    }

    Loadings loadings() {
        return loadings;
    }

    Catalogue catalogue() {
        return loadings.catalogue();
    }

    StatusBoard board() {
        return board;
    }

    TopicFollower loadingsFollower() {
        return loadingsFollower;
    }

    TopicFollower statusFollower() {
        return statusFollower;
    }

    Producer<byte[], byte[]> sweepProducer() {
        return sweepProducer;
    }

    /** A thread per core, for a sweep's arithmetic. */
    ExecutorService workers() {
        return workers;
    }

    /** For calls that wait on the network. */
    ExecutorService waiting() {
        return waiting;
    }

    /** The user partitions that this instance is running, by number. */
    Map<Integer, OwnedUsers> ownedUsers() {
        return ownedUsers;
    }

    Allowance searchTime() {
        return searchTime;
    }

    boolean hasBackgroundTime() {
        return backgroundTime.isOpen();
    }

    /** {@code start} is the work's {@link System#nanoTime()}. */
    void spendBackgroundTimeSince(long start) {
        backgroundTime.spend(backlog.chargeTime(System.nanoTime() - start, neighbours.areSweeping()));
    }

    Allowance republishing() {
        return republishing;
    }

    Backlog backlog() {
        return backlog;
    }

    SweepPace sweepPace() {
        return sweepPace;
    }

    BatchLimit batchLimit() {
        return batchLimit;
    }

    Neighbours neighbours() {
        return neighbours;
    }

    LongAdder sweepBytes() {
        return sweepBytes;
    }

    @Override
    public void close() {
        workers.shutdownNow();
        waiting.shutdownNow();
        sweepProducer.close(Duration.ofSeconds(1));
        loadingsFollower.close();
        statusFollower.close();
    }
}
