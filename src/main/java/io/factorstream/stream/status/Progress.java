package io.factorstream.stream.status;

import io.factorstream.publication.Conditions;
import io.factorstream.publication.Publication;
import io.factorstream.publication.TopicFollower;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.TopicLayout;
import io.factorstream.stream.topics.TopicWatch;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/**
 * How far the cluster has come, from any instance. Futures fail with a {@code TimeoutException} when the time given runs
 * out, and complete on Kafka's threads: chain slow work with an {@code Async} method.
 */
public final class Progress {
    private static final Duration STATUS_PATIENCE = Duration.ofSeconds(1);

    /** Of a merge that names its user by a merged id: to that id, to the user, and there and back and there again. */
    public static final int MOST_HOPS = 5;

    private final TopicLayout layout;
    private final ServedModel served;
    private final Conditions reports;
    private final Supplier<CompletableFuture<Long>> sweepRequests;
    private final Admin admin;
    private final InputPositions positions;
    private final StatusBoard board;
    private final TopicWatch watch;
    private final Supplier<Optional<String>> clockProblem;
    private volatile Map<TopicPartition, Long> lastInputEnds = Map.of();

    /** {@code reports} is checked whenever the board changes. */
    public Progress(
            TopicLayout layout,
            ServedModel served,
            StatusBoard board,
            Conditions reports,
            Admin admin,
            TopicWatch watch,
            InputPositions positions,
            Supplier<Optional<String>> clockProblem,
            Supplier<CompletableFuture<Long>> sweepRequests) {
        this.layout = layout;
        this.served = served;
        this.reports = reports;
        this.sweepRequests = sweepRequests;
        this.admin = admin;
        this.positions = positions;
        this.board = board;
        this.watch = watch;
        this.clockProblem = clockProblem;
    }

    /** Never fails: while the brokers are away, the lag rests on the offsets last heard. */
    public CompletableFuture<ClusterStatus> status() {
        return inputEnds(STATUS_PATIENCE).handle((ends, failure) -> {
            if (ends != null) {
                lastInputEnds = ends;
            }
            return statusAt(lastInputEnds);
        });
    }

    /** A partition may have been added a moment ago. */
    private CompletableFuture<Map<TopicPartition, Long>> inputEnds(Duration patience) {
        long deadline = deadline(patience);
        return watch.refreshInputs(patience)
                .thenCompose(done -> endOffsets(watch.inputPartitions(), IsolationLevel.READ_COMMITTED, left(deadline)))
                .orTimeout(patience.toNanos(), TimeUnit.NANOSECONDS);
    }

    private List<String> problems() {
        Stream<String> ofTasks = board.all()
                .flatMap(task -> Stream.of(task.intake.registryProblem, task.intake.readingProblem))
                .filter(problem -> !problem.isEmpty());
        return Stream.of(watch.problems().stream(), ofTasks, clockProblem.get().stream())
                .flatMap(each -> each)
                .distinct()
                .toList();
    }

    private ClusterStatus statusAt(Map<TopicPartition, Long> ends) {
        // The lag is read first, so that at zero the counts after it are complete.
        long unread = ends.entrySet().stream()
                .mapToLong(end -> Math.max(0, end.getValue() - positions.of(end.getKey())))
                .sum();
        long inInboxes = Math.abs(board.sum(TaskCounters::sent) - board.sum(task -> task.received));
        long delayed = board.sum(TaskCounters::delayed);
        long lag = unread + inInboxes + delayed + board.sum(task -> task.unpublished);
        LiveAccuracy live = board.accuracy();
        Publication version = served.current();
        CoordinatorState sweeps = board.coordinator();
        return new ClusterStatus(
                board.sum(task -> task.ratings),
                board.sum(task -> task.interactions),
                board.all(Role.USERS).mapToLong(task -> task.members).sum(),
                board.all(Role.ITEMS).mapToLong(task -> task.members).sum(),
                board.sum(task -> task.applied),
                board.sum(task -> task.rejected),
                lag,
                delayed,
                version.number(),
                version.id().restoredFrom(),
                board.changesSince(version),
                board.republished(),
                Double.isNaN(live.rmse()) ? null : live.rmse(),
                Double.isNaN(live.coverage()) ? null : live.coverage(),
                ListHits.rates(board.all(Role.USERS).map(task -> task.listHits)),
                board.sum(task -> task.mergedIds),
                board.sum(task -> task.intake.expired),
                RecentRejections.commonest(board.all().map(task -> task.intake.rejections), System.currentTimeMillis()),
                problems(),
                new ClusterStatus.Sweeps(
                        sweeps.state,
                        sweeps.objective,
                        sweeps.last,
                        sweeps.published,
                        sweeps.refused,
                        sweeps.restarted,
                        sweeps.paused,
                        sweeps.rolledBack));
    }

    /** Completes once these acknowledged writes are committed, and reads through this instance show them. */
    public CompletableFuture<Void> applied(Collection<RecordMetadata> writes, Duration patience) {
        Map<TopicPartition, Long> ends = new HashMap<>();
        writes.forEach(write ->
                ends.merge(new TopicPartition(write.topic(), write.partition()), write.offset() + 1, Math::max));
        return reached(ends, deadline(patience));
    }

    /** Completes once all that the input topics hold now has been applied. */
    public CompletableFuture<Void> caughtUp(Duration patience) {
        long deadline = deadline(patience);
        return inputEnds(patience).thenCompose(ends -> reached(ends, deadline));
    }

    private CompletableFuture<Void> reached(Map<TopicPartition, Long> ends, long deadline) {
        return reported(
                        () -> ends.entrySet().stream().allMatch(end -> positions.of(end.getKey()) >= end.getValue()),
                        deadline)
                .thenCompose(done -> usersSettled(MOST_HOPS, deadline))
                .thenCompose(done -> inboxesEmptied(Role.ITEMS, deadline))
                .thenCompose(done -> loadingsRead(deadline));
    }

    /** Only merges make a user task send on what it took from its inbox. */
    private CompletableFuture<Void> usersSettled(int hops, long deadline) {
        long relayed = board.sum(task -> task.relayed);
        return inboxesEmptied(Role.USERS, deadline)
                .thenCompose(done -> hops > 1 && board.sum(task -> task.relayed) != relayed
                        ? usersSettled(hops - 1, deadline)
                        : CompletableFuture.completedFuture(null));
    }

    private CompletableFuture<Void> inboxesEmptied(Role role, long deadline) {
        long[] sent = IntStream.range(0, layout.partitions())
                .mapToLong(to -> board.sum(from -> (role == Role.USERS ? from.sentToUsers : from.sentToItems)[to]))
                .toArray();
        return reported(
                () -> IntStream.range(0, sent.length).allMatch(to -> board.of(role, to).received >= sent[to]),
                deadline);
    }

    private CompletableFuture<Void> loadingsRead(long deadline) {
        TopicPartition loadings = new TopicPartition(layout.topics().loadings(), 0);
        TopicPartition choices = new TopicPartition(layout.topics().choices(), 0);
        return endOffsets(List.of(loadings, choices), IsolationLevel.READ_UNCOMMITTED, left(deadline))
                .thenCompose(ends -> CompletableFuture.allOf(
                        loadingsReach(ends.getOrDefault(loadings, 0L), left(deadline)),
                        reach(served.choicesFollower(), ends.getOrDefault(choices, 0L), left(deadline))));
    }

    /** How much of the loadings topic this instance has read. Pass it with a forwarded read. */
    public long loadingsPosition() {
        return served.loadingsFollower().position(0);
    }

    /** Completes once this instance's versions and items are as new as those of one at that position. */
    public CompletableFuture<Void> loadingsReach(long position, Duration patience) {
        return reach(served.loadingsFollower(), position, patience);
    }

    private static CompletableFuture<Void> reach(TopicFollower follower, long position, Duration patience) {
        return follower.conditions()
                .when(() -> follower.position(0) >= position)
                .orTimeout(patience.toNanos(), TimeUnit.NANOSECONDS);
    }

    /** Completes with the request's number once Kafka holds it. From then on a sweep will answer it, come what may. */
    public CompletableFuture<Long> requestSweep() {
        return sweepRequests.get();
    }

    /**
     * Completes once a sweep that began after the request has ended, and this instance serves what it left. It fails with a
     * {@link PausedException} if sweeps are paused first; the request then waits for them to be resumed.
     */
    public CompletableFuture<SweepOutcome> sweepAnswering(long request, Duration patience) {
        long deadline = deadline(patience);
        BooleanSupplier answered = () -> board.coordinator().answered >= request;
        BooleanSupplier held = () -> board.coordinator().requested >= request && board.coordinator().paused;
        return reported(() -> answered.getAsBoolean() || held.getAsBoolean(), deadline)
                .thenCompose(done -> {
                    if (!answered.getAsBoolean()) {
                        throw new PausedException();
                    }
                    SweepOutcome outcome = Objects.requireNonNull(board.coordinator().last);
                    return served.reaches(outcome.version())
                            .orTimeout(left(deadline).toNanos(), TimeUnit.NANOSECONDS)
                            .thenApply(reached -> outcome);
                });
    }

    /** A sweep will not start until an admin resumes them. */
    public static final class PausedException extends IllegalStateException {
        private static final long serialVersionUID = 1;
    }

    private CompletableFuture<Void> reported(BooleanSupplier condition, long deadline) {
        return reports.when(condition).orTimeout(left(deadline).toNanos(), TimeUnit.NANOSECONDS);
    }

    private CompletableFuture<Map<TopicPartition, Long>> endOffsets(
            List<TopicPartition> partitions, IsolationLevel isolation, Duration patience) {
        ListOffsetsOptions options =
                new ListOffsetsOptions(isolation).timeoutMs((int) Math.min(60_000, patience.toMillis() + 1));
        return admin.listOffsets(
                        partitions.stream().collect(Collectors.toMap(each -> each, each -> OffsetSpec.latest())),
                        options)
                .all()
                .toCompletionStage()
                .toCompletableFuture()
                .thenApply(found -> found.entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, each -> each.getValue().offset())))
                .orTimeout(patience.toNanos(), TimeUnit.NANOSECONDS);
    }

    private static long deadline(Duration patience) {
        return System.nanoTime() + patience.toNanos();
    }

    private static Duration left(long deadline) {
        return Duration.ofNanos(Math.max(0, deadline - System.nanoTime()));
    }
}
