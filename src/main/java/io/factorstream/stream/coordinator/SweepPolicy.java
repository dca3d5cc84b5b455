package io.factorstream.stream.coordinator;

import io.factorstream.model.RatingScale;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.fit.EmCoordinator;
import io.factorstream.model.fit.SweepSchedule;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.version.Parameters;
import io.factorstream.publication.Publication;
import io.factorstream.stream.settings.NodeSettings;
import io.factorstream.stream.status.CoordinatorState;
import io.factorstream.stream.status.Laps;
import io.factorstream.stream.status.LiveAccuracy;
import io.factorstream.stream.status.StatusBoard;
import io.factorstream.stream.status.SweepOutcome;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** When the coordinator sweeps, how it starts, and which versions it leaves on the topic. */
public final class SweepPolicy {
    /** Leaves the cores to arrivals for at least as long as the last sweep took. */
    private static final long MIN_REST_MILLIS = 1000;

    private static final long REST_AFTER_TROUBLE_MILLIS = 60_000;

    private final ModelSpec spec;
    private final RatingScale scale;
    private final ActionWeights actions;
    private final @Nullable Duration interval;
    private final StatusBoard board;

    public SweepPolicy(NodeSettings settings, StatusBoard board) {
        this.spec = settings.spec();
        this.scale = settings.scale();
        this.actions = settings.actions();
        this.interval = settings.sweepInterval();
        this.board = board;
    }

    ModelSpec spec() {
        return spec;
    }

    RatingScale scale() {
        return scale;
    }

    ActionWeights actions() {
        return actions;
    }

    /** The cluster's count of changes. */
    long changes() {
        return board.changes();
    }

    LiveAccuracy accuracy() {
        return board.accuracy();
    }

    boolean isAsConfigured(Publication version) {
        Parameters parameters = version.model().parameters();
        return parameters.follows(spec)
                && parameters.ratings().scale().equals(scale)
                && (!version.hasChoices()
                        || version.choices().model().parameters().actions().equals(actions));
    }

    boolean isDue(CoordinatorState state, Publication served, long now) {
        if (state.paused) {
            return false;
        }
        if (state.requested > state.answered) {
            return true;
        }
        SweepOutcome last = state.last;
        boolean troubled = last != null && last.isFailure();
        if (!isAsConfigured(served)) {
            return last == null || !troubled || Math.abs(now - last.finishedAt()) >= REST_AFTER_TROUBLE_MILLIS;
        }

        // Consumers need the version that each record names and hold only a few, so the active users must all name this
        // one.
        if (interval == null
                || board.activeRepublished() < served.number()
                || (board.changesSince(served) == 0 && served.hasChoices())) {
            return false;
        }
        // Another instance's clock may have been ahead of this one's.
        long rested = Math.abs(now - (last == null ? served.createdAt() : last.finishedAt()));
        long changes = troubled ? board.changes() - state.changesAtLastSweep : board.changesSince(served);
        long rest = last == null ? 0 : Math.max(MIN_REST_MILLIS, last.finishedAt() - last.startedAt());
        return rested >= interval.toMillis()
                || (rested >= rest
                        && changes
                                >= SweepSchedule.changesDue(Math.max(
                                        served.model().parameters().ratings().count(),
                                        served.choices().model().picks())));
    }

    /** After a refusal the two starts take turns, since either may be the one that goes wrong. */
    static EmCoordinator.Start start(CoordinatorState state) {
        if (state.last == null || state.last.result() != SweepOutcome.Result.REFUSED) {
            return EmCoordinator.Start.AUTOMATIC;
        }
        return state.refused % 2 == 1 ? EmCoordinator.Start.COLD : EmCoordinator.Start.WARM;
    }

    /** The laps as they should be once this version is the newest. */
    Laps lapsAt(Laps laps, long newest) {
        return laps.next(board.republished(), newest);
    }

    Set<Long> versionsKept(Laps laps, long newest) {
        return laps.kept(newest, board.activeRepublished());
    }
}
