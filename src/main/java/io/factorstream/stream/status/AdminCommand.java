package io.factorstream.stream.status;

import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import org.jspecify.annotations.Nullable;

/**
 * What an admin tells the coordinator, through its inbox. A record there with no body asks for a sweep.
 *
 * @param version the one to serve again; only a rollback has one
 */
public record AdminCommand(Kind kind, long version) {
    public static final AdminCommand PAUSE = new AdminCommand(Kind.PAUSE, CoordinatorState.NO_VERSION);
    public static final AdminCommand RESUME = new AdminCommand(Kind.RESUME, CoordinatorState.NO_VERSION);

    /** Their names are stored. */
    public enum Kind {
        PAUSE,
        RESUME,
        /** It also pauses. */
        ROLL_BACK
    }

    public static AdminCommand rollBackTo(long version) {
        return new AdminCommand(Kind.ROLL_BACK, version);
    }

    public byte[] toBytes() {
        return new ValueWriter(24).text(kind.name()).whole(version).toBytes();
    }

    /** Null for the request of a sweep. */
    public static @Nullable AdminCommand fromBytes(byte @Nullable [] bytes) {
        if (bytes == null || bytes.length <= 1) {
            return null;
        }
        ValueReader in = new ValueReader(bytes);
        return new AdminCommand(Kind.valueOf(in.text()), in.whole());
    }
}
