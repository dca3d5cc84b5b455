package io.factorstream.wire;

import org.jspecify.annotations.Nullable;

/** The schema registry gave no usable answer. The record may be sound, so try it again later. */
public final class RegistryUnavailableException extends RuntimeException {
    private static final long serialVersionUID = 1;

    RegistryUnavailableException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
