package io.factorstream.http.lists;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The best users for an item, of one partition or of all.
 *
 * @param usersSeen how many were looked at
 * @param complete false if time ran out before all had been
 */
public record Audience(
        List<Prospect> users,
        long usersSeen,
        boolean complete,
        long modelVersion,
        boolean stale,
        @Nullable List<Warning> warnings) {
    /**
     * One of them.
     *
     * @param score the chance that they take the item next, rather than one of the hundred best others for them
     * @param lastActiveAt the event time of their last pick
     */
    public record Prospect(String userId, double score, long lastActiveAt) {}

    /** One partition's answer, with the names of the attributes that its filter came across. */
    public record Part(Audience audience, Set<String> attributeNames) {}
}
