package io.factorstream.client;

import org.jspecify.annotations.Nullable;

/** A {@link PredictionClient} has no answer that it can vouch for. */
public final class PredictionUnavailableException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** All but {@link #STOPPED} pass by themselves. */
    public enum Reason {
        /** The client has not yet read the topics through, or they hold no version yet. */
        NOT_CAUGHT_UP,
        /** The user's only record names a version that the client has yet to read. */
        VERSION_NOT_READ,
        /** The user's record names a version that the service has retired. A newer record will follow. */
        VERSION_GONE,
        /** The client has been closed, or has failed for the given cause. Build another. */
        STOPPED
    }

    private final Reason reason;

    PredictionUnavailableException(Reason reason, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
