package io.factorstream.stream.status;

import io.factorstream.publication.Conditions;
import io.factorstream.publication.Publication;
import io.factorstream.publication.VersionId;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Lists the recent versions, and has the coordinator pause, resume or roll back, from any instance. */
public final class VersionControl {
    private final ServedModel served;
    private final StatusBoard board;
    private final Conditions reports;
    private final Function<byte[], CompletableFuture<Long>> inbox;

    /**
     * The recent versions, the newest first, as of one moment.
     *
     * @param restorable those that a rollback can serve again
     * @param rollingBackTo null unless a rollback is under way
     */
    public record Overview(
            VersionId served,
            List<VersionSummary> versions,
            List<VersionId> restorable,
            boolean paused,
            @Nullable Long rollingBackTo,
            @Nullable RollbackOutcome lastRollback) {

        /** The newest that was fitted before the served one. So a repeated rollback never brings the bad one back. */
        public @Nullable VersionId previous() {
            return restorable.stream()
                    .filter(id -> id.fittedAs() < served.fittedAs())
                    .max(Comparator.comparingLong(VersionId::fittedAs))
                    .orElse(null);
        }
    }

    /** {@code reports} is checked whenever the board changes. {@code inbox} sends to the coordinator, and gives the record's number. */
    public VersionControl(
            ServedModel served,
            StatusBoard board,
            Conditions reports,
            Function<byte[], CompletableFuture<Long>> inbox) {
        this.served = served;
        this.board = board;
        this.reports = reports;
        this.inbox = inbox;
    }

    public boolean isPaused() {
        return board.coordinator().paused;
    }

    public Overview overview() {
        Publication current = served.current();
        CoordinatorState state = board.coordinator();
        // The coordinator's report may be a little behind this instance's version, or ahead of it.
        List<VersionSummary> versions = state.history.with(current, board::accuracy).versions().stream()
                .filter(version -> version.id().number() <= current.number())
                .map(version -> version.id().equals(current.id()) ? version.withAccuracy(board.accuracy()) : version)
                .toList();
        Set<VersionId> whole = served.wholeOnTopics();
        return new Overview(
                current.id(),
                versions,
                versions.stream()
                        .map(VersionSummary::id)
                        .filter(id -> whole.contains(id)
                                && id.fittedAs() != current.id().fittedAs())
                        .toList(),
                state.paused,
                state.rollbackTo == CoordinatorState.NO_VERSION ? null : state.rollbackTo,
                state.lastRollback);
    }

    /** Completes with the command's number once Kafka holds it. From then on it will be obeyed, come what may. */
    public CompletableFuture<Long> send(AdminCommand command) {
        return inbox.apply(command.toBytes());
    }

    /** Completes once the coordinator has obeyed, and this instance serves what it left. */
    public CompletableFuture<Overview> obeyed(long command, Duration patience) {
        return reports.when(() -> board.coordinator().obeyed >= command)
                .orTimeout(patience.toNanos(), TimeUnit.NANOSECONDS)
                .thenCompose(done ->
                        served.reaches(board.coordinator().version).orTimeout(patience.toNanos(), TimeUnit.NANOSECONDS))
                .thenApply(done -> overview());
    }
}
