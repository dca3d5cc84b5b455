package io.factorstream.stream;

import io.factorstream.publication.TopicFollower;
import io.factorstream.stream.coordinator.CoordinatorTask;
import io.factorstream.stream.coordinator.SweepPolicy;
import io.factorstream.stream.intake.InputDecoder;
import io.factorstream.stream.intake.IntakeWiring;
import io.factorstream.stream.items.ItemTask;
import io.factorstream.stream.pacing.Backlog;
import io.factorstream.stream.pacing.BatchLimit;
import io.factorstream.stream.pacing.ClockWatch;
import io.factorstream.stream.pacing.Daemons;
import io.factorstream.stream.pacing.TimeBudget;
import io.factorstream.stream.settings.NodeSettings;
import io.factorstream.stream.status.ServedModel;
import io.factorstream.stream.status.StatusBoard;
import io.factorstream.stream.sweep.SweepTransport;
import io.factorstream.stream.task.TaskWiring;
import io.factorstream.stream.topics.OutputCodec;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.TopicLayout;
import io.factorstream.stream.topics.TopicWatch;
import io.factorstream.stream.users.OwnedUsers;
import io.factorstream.stream.users.UserTask;
import io.factorstream.wire.RecordCodec;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.Topology;

/** Makes the long-lived parts of one instance, hands each task those that it uses, and closes them. */
final class NodeParts implements AutoCloseable {
    final NodeSettings settings;
    final TopicLayout layout;
    final TopicWatch watch;
    final OutputCodec codec;
    final ServedModel served;
    final StatusBoard board;
    final TopicFollower statusFollower;
    final SweepTransport sweeps;
    final Backlog backlog = new Backlog();
    final ClockWatch clock = new ClockWatch();
    /** The user partitions that this instance is running, by number. */
    final Map<Integer, OwnedUsers> ownedUsers = new ConcurrentHashMap<>();
    /** For calls that wait on the network. */
    final ExecutorService waiting = Executors.newCachedThreadPool(Daemons.named("factorstream-waiting"));

    NodeParts(NodeSettings settings, TopicLayout layout, TopicWatch watch) {
        RecordCodec records = new RecordCodec(settings.format(), settings.registry());
        this.settings = settings;
        this.layout = layout;
        this.watch = watch;
        this.codec = new OutputCodec(records, layout);
        this.board = new StatusBoard(layout.partitions());
        this.sweeps = new SweepTransport(
                layout,
                new KafkaProducer<>(
                        KafkaConfig.sweepProducer(settings), new ByteArraySerializer(), new ByteArraySerializer()),
                backlog);
        this.statusFollower =
                new TopicFollower(settings.kafka(), Role.statusTopic(settings.topics()), board::accept).start();
        CompletableFuture<Void> statusRead = statusFollower.caughtUp();
        this.served = new ServedModel(settings, records, version -> !statusRead.isDone() || board.isLapTarget(version));
    }

    Topology topology() {
        IntakeWiring intake = new IntakeWiring(
                new InputDecoder(settings),
                watch,
                waiting,
                settings.inputs().schemaWait(),
                KafkaConfig.sideReader(settings),
                board::inInboxes);
        TaskWiring wiring = new TaskWiring(layout, codec, intake, waiting, backlog, settings.commitInterval(), sweeps);
        TimeBudget budget = new TimeBudget(backlog, sweeps::isSweeping, settings.republishRate());
        BatchLimit batchLimit = new BatchLimit();
        return FactorTopology.build(
                settings.topics(),
                context -> new UserTask(context, wiring, served, board::laps, budget, batchLimit, ownedUsers, settings),
                context -> new ItemTask(context, wiring, served, budget),
                context -> new CoordinatorTask(
                        context, wiring, served, new SweepPolicy(settings, board), settings.kafka()));
    }

    @Override
    public void close() {
        sweeps.close();
        waiting.shutdownNow();
        served.close();
        statusFollower.close();
    }
}
