package io.factorstream.stream.status;

import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the coordinator stores, and reports to every instance. */
public final class CoordinatorState {

    public static final long NO_VERSION = -1;

    /** Requests are numbered by the offset after theirs in the coordinator's inbox. */
    public long requested;

    public long answered;

    /** The last version that was published. */
    public long version = NO_VERSION;

    /** The cluster's count of changes when the last sweep that ran to an end began. */
    public long changesAtLastSweep;

    public long published;
    public long refused;
    public long restarted;

    public @Nullable SweepOutcome last;

    public SweepState state = SweepState.IDLE;
    public List<Double> objective = List.of();

    /** The last {@link AdminCommand} that was taken, numbered as requests are, and the last whose work is done. */
    public long commanded;

    public long obeyed;

    /** No sweep starts. Requests wait. */
    public boolean paused;

    /** The version that a rollback has yet to serve. */
    public long rollbackTo = NO_VERSION;

    public long rolledBack;
    public @Nullable RollbackOutcome lastRollback;
    public VersionHistory history = VersionHistory.EMPTY;
    public Laps laps = Laps.UNKNOWN;

    public byte[] toBytes() {
        ValueWriter out = new ValueWriter(256)
                .whole(requested)
                .whole(answered)
                .whole(version)
                .whole(changesAtLastSweep)
                .whole(published)
                .whole(refused)
                .whole(restarted)
                .text(state.name())
                .numbers(objective.stream().mapToDouble(Double::doubleValue).toArray())
                .flag(last != null);
        if (last != null) {
            out.text(last.result().name()).whole(last.version()).text(last.detail());
            out.whole(last.iterations()).whole(last.startedAt()).whole(last.finishedAt());
        }
        boolean hasLaps = !laps.versions().isEmpty();
        if (commanded > 0 || !history.versions().isEmpty() || hasLaps) {
            writeAdminPart(out);
        }
        if (hasLaps) {
            out.wholes(laps.versions().stream().mapToLong(Long::longValue).toArray());
        }
        return out.toBytes();
    }

    private void writeAdminPart(ValueWriter out) {
        out.whole(commanded).whole(obeyed).flag(paused).whole(rollbackTo).whole(rolledBack);
        out.flag(lastRollback != null);
        if (lastRollback != null) {
            out.whole(lastRollback.target()).whole(lastRollback.version());
            out.text(lastRollback.problem()).whole(lastRollback.finishedAt());
        }
        history.writeTo(out);
    }

    public static CoordinatorState fromBytes(byte @Nullable [] bytes) {
        CoordinatorState held = new CoordinatorState();
        if (bytes != null) {
            ValueReader in = new ValueReader(bytes);
            held.requested = in.whole();
            held.answered = in.whole();
            held.version = in.whole();
            held.changesAtLastSweep = in.whole();
            held.published = in.whole();
            held.refused = in.whole();
            held.restarted = in.whole();
            held.state = SweepState.valueOf(in.text());
            held.objective = Arrays.stream(in.numbers()).boxed().toList();
            if (in.flag()) {
                held.last = new SweepOutcome(
                        SweepOutcome.Result.valueOf(in.text()),
                        in.whole(),
                        in.text(),
                        in.count(),
                        in.whole(),
                        in.whole());
            }
            if (in.hasMore()) {
                held.readAdminPart(in);
            }
            if (in.hasMore()) {
                held.laps = new Laps(Arrays.stream(in.wholes()).boxed().toList());
            }
        }
        return held;
    }

    private void readAdminPart(ValueReader in) {
        commanded = in.whole();
        obeyed = in.whole();
        paused = in.flag();
        rollbackTo = in.whole();
        rolledBack = in.whole();
        if (in.flag()) {
            lastRollback = new RollbackOutcome(in.whole(), in.whole(), in.text(), in.whole());
        }
        history = VersionHistory.read(in);
    }
}
