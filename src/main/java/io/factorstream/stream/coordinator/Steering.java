package io.factorstream.stream.coordinator;

import io.factorstream.publication.Publication;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.status.AdminCommand;
import io.factorstream.stream.status.CoordinatorState;
import io.factorstream.stream.status.RollbackOutcome;
import io.factorstream.stream.task.TaskWiring;
import io.factorstream.stream.topics.TaskOutput;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Obeys an admin's commands. All that it has been told is in the coordinator's state, so another run of the task goes on with it. */
final class Steering {
    private static final Logger LOG = LoggerFactory.getLogger(Steering.class);
    private static final int MAX_ERRORS = 3;

    private final CoordinatorState state;
    private final Retirement retirement;
    private final TaskWiring wiring;
    private final TaskOutput output;
    private final Map<String, Object> kafka;
    private @Nullable VersionCopy copy;
    private int errors;

    Steering(
            CoordinatorState state,
            Retirement retirement,
            TaskWiring wiring,
            TaskOutput output,
            Map<String, Object> kafka) {
        this.state = state;
        this.retirement = retirement;
        this.wiring = wiring;
        this.output = output;
        this.kafka = kafka;
    }

    void take(AdminCommand command, long number) {
        // After a loss of the group's offsets the inbox is read again.
        if (number <= state.commanded) {
            return;
        }
        state.commanded = number;
        boolean pause = command.kind() != AdminCommand.Kind.RESUME;
        if (pause != state.paused) {
            LOG.info("Sweeps are {}", pause ? "paused" : "resumed");
        }
        state.paused = pause;
        if (command.kind() == AdminCommand.Kind.ROLL_BACK && command.version() != state.rollbackTo) {
            close();
            state.rollbackTo = command.version();
        }
        if (!isRollingBack()) {
            state.obeyed = number;
        }
    }

    boolean isRollingBack() {
        return state.rollbackTo != CoordinatorState.NO_VERSION;
    }

    /** Takes the rollback a step on. {@code served} must be the last version that was published. */
    void advance(Publication served) {
        VersionId source = state.history.find(state.rollbackTo);
        if (source == null) {
            finish(gone());
        } else if (source.fittedAs() == served.id().fittedAs()) {
            finish("");
        } else if (copy == null) {
            copy = new VersionCopy(wiring, kafka, source, Math.max(state.version, served.number()) + 1);
        } else if (copy.hasEnded()) {
            conclude(copy);
        }
    }

    private void conclude(VersionCopy ended) {
        close();
        Throwable failure = ended.failure();
        if (failure != null) {
            LOG.warn("Could not copy version {}: {}", state.rollbackTo, failure.toString());
            if (++errors >= MAX_ERRORS) {
                finish("version " + state.rollbackTo + " could not be copied: " + failure);
            }
        } else if (ended.isWhole()) {
            // Nobody else is to be moved to the version that was given up.
            state.laps = state.laps.turnTo(ended.version.number());
            retirement.makeRoomFor(ended.version.number(), state.laps);
            ended.complete(output);
            state.version = ended.version.number();
            state.rolledBack++;
            LOG.info("Rolled back: version {} is a copy of version {}", state.version, state.rollbackTo);
            finish("");
        } else {
            finish(gone());
        }
    }

    private String gone() {
        return "version " + state.rollbackTo + " is no longer on the topics";
    }

    private void finish(String problem) {
        if (!problem.isEmpty()) {
            LOG.warn("Did not roll back: {}", problem);
        }
        state.lastRollback = new RollbackOutcome(state.rollbackTo, state.version, problem, System.currentTimeMillis());
        state.rollbackTo = CoordinatorState.NO_VERSION;
        state.obeyed = state.commanded;
        errors = 0;
    }

    /** Drops a copy that is under way. Its parts are retired like those of any broken publication. */
    void close() {
        if (copy != null) {
            copy.close();
            copy = null;
        }
    }
}
