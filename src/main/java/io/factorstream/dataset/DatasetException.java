package io.factorstream.dataset;

import org.jspecify.annotations.Nullable;

/** A file that is broken or ambiguous. The message is one line with the file, the line, the cause and the fix. */
public final class DatasetException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    DatasetException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
