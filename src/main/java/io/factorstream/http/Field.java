package io.factorstream.http;

/** A query parameter, or a field of a body. */
record Field(String name, Kind kind, boolean required, String description) {
    enum Kind {
        TEXT,
        TEXTS,
        INTEGER,
        NUMBER,
        FLAG,
        TIME,
        ATTRIBUTES,
        RATINGS
    }

    static Field required(String name, Kind kind, String description) {
        return new Field(name, kind, true, description);
    }

    static Field optional(String name, Kind kind, String description) {
        return new Field(name, kind, false, description);
    }
}
