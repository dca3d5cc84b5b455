package io.factorstream.stream;

import io.factorstream.client.internal.Publication;
import io.factorstream.client.internal.VersionId;
import io.factorstream.model.EmCoordinator;
import io.factorstream.model.SweepSchedule;
import java.time.Duration;

/** When the coordinator sweeps, how it starts, and which versions it leaves on the topic. */
final class SweepPolicy {
    /** Leaves the cores to arrivals for at least as long as the last sweep took. */
    private static final long MIN_REST_MILLIS = 1000;

    private static final long REST_AFTER_TROUBLE_MILLIS = 60_000;
    private static final int MAX_VERSIONS_KEPT = 4;

    private SweepPolicy() {}

    static boolean isDue(Shared shared, CoordinatorState state, Publication served, long now) {
        if (state.requested > state.answered) {
            return true;
        }
        SweepOutcome last = state.last;
        boolean troubled = last != null && isTrouble(last);
        if (!shared.isAsConfigured(served)) {
            return last == null || !troubled || now - last.finishedAt() >= REST_AFTER_TROUBLE_MILLIS;
        }
        Duration interval = shared.settings().sweepInterval();
        StatusBoard board = shared.board();
        // Consumers need the version that each user's record names, so a new one waits until they all name this one.
        if (interval == null || board.republished() < served.number() || board.changesSince(served) == 0) {
            return false;
        }
        long rested = now - (last == null ? served.createdAt() : last.finishedAt());
        long changes = troubled ? board.changes() - state.changesAtLastSweep : board.changesSince(served);
        long rest = last == null ? 0 : Math.max(MIN_REST_MILLIS, last.finishedAt() - last.startedAt());
        return rested >= interval.toMillis()
                || (rested >= rest
                        && changes
                                >= SweepSchedule.changesDue(
                                        served.model().parameters().ratings().count()));
    }

    private static boolean isTrouble(SweepOutcome outcome) {
        return outcome.result() == SweepOutcome.Result.REFUSED || outcome.result() == SweepOutcome.Result.FAILED;
    }

    /** After a refusal the two starts take turns, since either may be the one that goes wrong. */
    static EmCoordinator.Start start(CoordinatorState state) {
        if (state.last == null || state.last.result() != SweepOutcome.Result.REFUSED) {
            return EmCoordinator.Start.AUTOMATIC;
        }
        return state.refused % 2 == 1 ? EmCoordinator.Start.COLD : EmCoordinator.Start.WARM;
    }

    /** The served version stays, and so do the one before it and those that users' records may still name. */
    static boolean keeps(VersionId id, boolean complete, Publication served, long republished) {
        long oldest = Math.max(served.number() - MAX_VERSIONS_KEPT + 1, Math.min(served.number() - 1, republished));
        return complete && id.number() >= oldest;
    }
}
