package io.factorstream.wire;

import org.jspecify.annotations.Nullable;

/** Something outside the program keeps it from starting. The message is one line that tells an operator what. */
public final class StartupException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public StartupException(String message) {
        this(message, null);
    }

    public StartupException(String message, @Nullable Throwable cause) {
        super(Text.oneLine(message, 1000), cause);
    }
}
