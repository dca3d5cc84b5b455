package io.factorstream.model;

/** One user's rating of one item, at an event time in milliseconds since the epoch. */
public record Rating(String userId, String itemId, double value, long timestamp, Attributes context) {
    public Rating(String userId, String itemId, double value, long timestamp) {
        this(userId, itemId, value, timestamp, Attributes.NONE);
    }
}
