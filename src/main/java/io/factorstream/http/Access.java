package io.factorstream.http;

import java.util.Locale;

/** What a credential allows. Each level includes those before it. */
public enum Access {
    NONE,
    READ,
    WRITE,
    ADMIN;

    boolean includes(Access other) {
        return compareTo(other) >= 0;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
