package io.factorstream.stream.coordinator;

import io.factorstream.model.choice.fit.ChoiceCoordinator;
import io.factorstream.model.covariates.Census;
import io.factorstream.model.fit.EmCoordinator;
import io.factorstream.model.picks.Liking;
import io.factorstream.publication.Publication;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.status.SweepState;
import io.factorstream.stream.sweep.ChoiceBodies;
import io.factorstream.stream.sweep.Mailbox;
import io.factorstream.stream.sweep.SweepBodies;
import io.factorstream.stream.sweep.SweepBodies.Begin;
import io.factorstream.stream.sweep.SweepBodies.Publish;
import io.factorstream.stream.sweep.SweepBodies.Snapshot;
import io.factorstream.stream.sweep.SweepChannel;
import io.factorstream.stream.sweep.SweepMessage;
import io.factorstream.stream.sweep.SweepMessage.Kind;
import io.factorstream.stream.sweep.SweepTransport;
import io.factorstream.stream.topics.OutputCodec;
import io.factorstream.stream.topics.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The coordinator's side of one attempt at a sweep. It runs on the workers; the stream thread only watches it. */
final class SweepRun {
    final VersionId version;
    final long startedAt = System.currentTimeMillis();

    private final SweepTransport transport;
    private final OutputCodec codec;
    private final SweepPolicy policy;
    private final Publication served;
    private final EmCoordinator.Start start;
    private final SweepChannel channel;
    private final List<Long> userChanges = new ArrayList<>();
    private final List<Long> itemChanges = new ArrayList<>();
    private @Nullable EmCoordinator fit;
    private @Nullable ChoiceCoordinator choiceFit;
    private long picks;
    private int round;
    private volatile int items;

    private volatile SweepState state = SweepState.IDLE;
    private volatile List<Double> objective = List.of();
    private volatile long heardAt = startedAt;
    private volatile @Nullable String refusal;
    private volatile @Nullable VersionRecords records;

    SweepRun(
            SweepTransport transport,
            OutputCodec codec,
            SweepPolicy policy,
            Publication served,
            long number,
            EmCoordinator.Start start) {
        this.transport = transport;
        this.codec = codec;
        this.policy = policy;
        this.served = served;
        this.start = start;
        this.version = VersionId.withChoices(
                number, HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()));
        this.channel = transport.open(version.sweepId(), 0);
        state = state.moveTo(SweepState.SNAPSHOT);
        channel.submit(() -> tellAll(Kind.BEGIN, new Begin(policy.spec(), served.id(), policy.actions()).toBytes()));
    }

    void deliver(SweepMessage message) {
        heardAt = System.currentTimeMillis();
        channel.submit(() -> {
            channel.mailbox.add(message);
            advance(channel.mailbox, channel.partitions());
        });
    }

    private void advance(Mailbox mailbox, int partitions) {
        if (mailbox.has(Kind.USER_CENSUS, 0, partitions) && mailbox.has(Kind.ITEM_CENSUS, 0, partitions)) {
            Census census = new Census();
            readSnapshots(Kind.USER_CENSUS, census, userChanges);
            readSnapshots(Kind.ITEM_CENSUS, census, itemChanges);
            startFit(census);
        } else if (mailbox.has(Kind.USER_TOTALS, round, partitions)
                && mailbox.has(Kind.ITEM_TOTALS, round, partitions)) {
            EmCoordinator em = Objects.requireNonNull(fit);
            em.accept(totals(Kind.USER_TOTALS, round), totals(Kind.ITEM_TOTALS, round));
            objective = em.objective();
            round++;
            proceed(em);
        } else if (channel.has(ChoiceBodies.SAMPLE) && channel.has(ChoiceBodies.SHELF)) {
            conclude(Objects.requireNonNull(choiceFit)
                    .decide(channel.take(ChoiceBodies.SAMPLE), channel.take(ChoiceBodies.SHELF), channel::checkpoint));
        } else if (mailbox.has(Kind.PUBLISHED, 0, partitions)) {
            List<double[]> written = totals(Kind.PUBLISHED, 0);
            records = Objects.requireNonNull(records)
                    .completed(
                            (int) written.stream().mapToDouble(task -> task[0]).sum(),
                            (int) written.stream().mapToDouble(task -> task[1]).sum(),
                            (int) written.stream().mapToDouble(task -> task[2]).sum(),
                            userChanges,
                            itemChanges);
            state = state.moveTo(SweepState.FINISHED);
        }
    }

    private void readSnapshots(Kind kind, Census census, List<Long> changes) {
        for (int task = 0; task < channel.partitions(); task++) {
            Snapshot snapshot = Snapshot.fromBytes(channel.mailbox.bytesOf(kind, 0, task));
            census.merge(snapshot.census());
            changes.add(snapshot.changes());
            picks += snapshot.picks();
        }
    }

    private void startFit(Census census) {
        boolean unchanged = IntStream.range(0, channel.partitions())
                .allMatch(task -> userChanges.get(task) == served.userChanges(task)
                        && itemChanges.get(task) == served.itemChanges(task));
        if (unchanged && served.hasChoices() && policy.isAsConfigured(served)) {
            state = state.moveTo(SweepState.FINISHED);
            return;
        }

        fit = new EmCoordinator(policy.spec(), policy.scale(), census, served.model(), start);
        state = state.moveTo(SweepState.FITTING);
        proceed(fit);
    }

    private void proceed(EmCoordinator em) {
        EmCoordinator.Verdict verdict = em.verdict();
        if (verdict == null) {
            tellAll(Kind.ROUND, SweepBodies.toBytes(em.round()));
        } else if (verdict.refusal() != null) {
            refuse(verdict.refusal());
        } else {
            choiceFit = new ChoiceCoordinator(
                    policy.actions(),
                    Liking.of(verdict.parameters().ratings()),
                    picks,
                    served.choices().model().parameters().weights(),
                    policy.spec().seed());
            for (int task = 0; task < channel.partitions(); task++) {
                channel.send(ChoiceBodies.DRAW, task, choiceFit.draw());
            }
        }
    }

    private void conclude(ChoiceCoordinator.Verdict choices) {
        if (choices.refusal() != null) {
            refuse(choices.refusal());
            return;
        }
        EmCoordinator.Verdict ratings =
                Objects.requireNonNull(Objects.requireNonNull(fit).verdict());
        VersionRecords prepared =
                VersionRecords.of(codec, version, ratings.parameters(), ratings.report(), choices.parameters());
        if (!prepared.fitsInKafka()) {
            refuse("its parameters exceed 1 MB; lower the rank or use Avro");
            return;
        }
        records = prepared;
        items = choices.plan().takers().length;
        state = state.moveTo(SweepState.PUBLISHING);
        channel.broadcast(Role.ITEMS, Kind.PUBLISH, 0, new Publish(version.number(), ratings.parameters()).toBytes());
        for (int task = 0; task < channel.partitions(); task++) {
            channel.send(ChoiceBodies.NUMBERS, task, choices.numberings().get(task));
            channel.send(ChoiceBodies.PLAN, task, choices.plan());
        }
    }

    private void refuse(String reason) {
        refusal = reason;
        state = state.moveTo(SweepState.FINISHED);
    }

    private List<double[]> totals(Kind kind, int ofRound) {
        return channel.mailbox.rowsOf(kind, ofRound, channel.partitions()).stream()
                .flatMap(Arrays::stream)
                .toList();
    }

    private void tellAll(Kind kind, byte[] body) {
        channel.broadcast(Role.ITEMS, kind, round, body);
        channel.broadcast(Role.USERS, kind, round, body);
    }

    /** Asks the tasks whether they still have the sweep. */
    void probe() {
        channel.submit(() -> tellAll(Kind.PROBE, SweepBodies.EMPTY));
    }

    /** Lets the tasks drop their snapshots. */
    void end() {
        channel.close();
        SweepChannel farewell = transport.open(version.sweepId(), 0);
        farewell.submit(() -> {
            farewell.broadcast(Role.ITEMS, Kind.END, 0, SweepBodies.EMPTY);
            farewell.broadcast(Role.USERS, Kind.END, 0, SweepBodies.EMPTY);
        });
    }

    SweepState state() {
        return state;
    }

    List<Double> objective() {
        return objective;
    }

    /** Once publishing: those that are rated, taken or described. */
    int items() {
        return items;
    }

    long heardAt() {
        return heardAt;
    }

    @Nullable
    Throwable failure() {
        return channel.failure();
    }

    /** Once finished: why the fit must not be served, if so. */
    @Nullable
    String refusal() {
        return refusal;
    }

    /** Once finished: what completes the new version, if there is one. */
    @Nullable
    VersionRecords records() {
        return records;
    }
}
