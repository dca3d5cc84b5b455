package io.factorstream.client;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/**
 * Stamps events so that two that compete never share a millisecond: the later call waits for the next one. Otherwise
 * "rate, retract, rate" in a row would leave last-write-wins with a tie.
 */
final class EventClock {
    private static final long PAUSE_NANOS = 100_000;

    private final LongSupplier millis;
    private final Set<Object> stamped = new HashSet<>();
    private final Set<String> users = new HashSet<>();
    private long current;

    private record Erased(String userId) {}

    EventClock(LongSupplier millis) {
        this.millis = millis;
    }

    long forRating(String userId, String itemId) {
        return forUser(userId, List.of("rating", userId, itemId));
    }

    long forInteraction(String userId, String itemId) {
        return forUser(userId, List.of("event", userId, itemId));
    }

    long forUserAttributes(String userId) {
        return forUser(userId, List.of("user", userId));
    }

    long forMerge(String userId, String visitorId) {
        return Math.max(
                forUser(visitorId, List.of("visitor", visitorId)),
                forUser(userId, List.of("merge", userId, visitorId)));
    }

    synchronized long forItemAttributes(String itemId) {
        List<String> subject = List.of("item", itemId);
        advance(stamped.contains(subject));
        stamped.add(subject);
        return current;
    }

    synchronized long forErasure(String userId) {
        advance(users.contains(userId));
        stamped.add(new Erased(userId));
        return current;
    }

    private synchronized long forUser(String userId, Object subject) {
        advance(stamped.contains(subject) || stamped.contains(new Erased(userId)));
        stamped.add(subject);
        users.add(userId);
        return current;
    }

    private void advance(boolean taken) {
        long now = millis.getAsLong();
        while (taken && now == current) {
            LockSupport.parkNanos(PAUSE_NANOS);
            now = millis.getAsLong();
        }
        if (now != current) {
            current = now;
            stamped.clear();
            users.clear();
        }
    }
}
