package io.factorstream.stream;

import io.factorstream.stream.pacing.ClockWatch;
import io.factorstream.stream.store.StateFolder;
import io.factorstream.stream.store.StoredFormat;
import java.nio.file.Path;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.jspecify.annotations.Nullable;

/**
 * Tells the faults that a new stream thread would only meet again. The instance then ends, as it would otherwise keep
 * partitions that it cannot work on from the instances that can.
 */
final class FatalFaults {
    private FatalFaults() {}

    /** Null if trying again may help. */
    static @Nullable Throwable in(Throwable thrown, Path stateDir) {
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (cause instanceof StoredFormat.TooNewException
                    || cause instanceof ClockWatch.WrongClockException
                    || cause instanceof Error) {
                return cause;
            }
            if (cause instanceof InvalidTimestampException) {
                return new IllegalStateException(
                        "the brokers refuse this instance's timestamps; check its clock: " + cause.getMessage(), cause);
            }
        }
        return StateFolder.isFull(stateDir) ? StateFolder.fullDisk(stateDir) : null;
    }
}
