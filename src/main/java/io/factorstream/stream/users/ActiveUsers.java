package io.factorstream.stream.users;

import it.unimi.dsi.fastutil.objects.Object2LongOpenHashMap;
import it.unimi.dsi.fastutil.objects.ObjectLinkedOpenHashSet;

/**
 * A partition's users who get each version before the rest: those with a recent event, and those whose record names a
 * version that no lap holds. The store tells the second kind too, so losing this costs only a look through it.
 */
final class ActiveUsers {
    private static final int CAPACITY = 100_000;
    /** A backlog of more users than this, under one version, is history being loaded and not people who are here now. */
    static final int MOST_IN_A_BACKLOG = CAPACITY / 5;

    private static final long NEVER = -1;

    /** The version that was served at each one's last event. */
    private final Object2LongOpenHashMap<String> lastEvents = new Object2LongOpenHashMap<>();

    private final ObjectLinkedOpenHashSet<String> due = new ObjectLinkedOpenHashSet<>();
    /** Those who have come in a backlog under the version in use. They count from the next one on. */
    private final Object2LongOpenHashMap<String> ofBacklog = new Object2LongOpenHashMap<>();

    private boolean loading;
    private boolean whole;

    void arrivedInBacklog(String userId, long served) {
        if (!loading) {
            ofBacklog.put(userId, served);
            loading = ofBacklog.size() > MOST_IN_A_BACKLOG;
        }
        if (loading) {
            ofBacklog.clear();
            whole = false;
        }
    }

    void backlogEnded() {
        loading = false;
    }

    void arrived(String userId, long served) {
        if (lastEvents.size() < CAPACITY || lastEvents.containsKey(userId)) {
            lastEvents.put(userId, served);
        } else {
            whole = false;
        }
    }

    /** Adds a user who is not known to have had an event. */
    void add(String userId) {
        if (!lastEvents.containsKey(userId)) {
            arrived(userId, NEVER);
        }
    }

    void remove(String userId) {
        lastEvents.removeLong(userId);
    }

    boolean hadEventSince(String userId, long version) {
        return lastEvents.getOrDefault(userId, NEVER) >= version;
    }

    /** False at first, and once a user has found no room or has come in a load. */
    boolean isWhole() {
        return whole;
    }

    /** Call it when those who are missing are about to be added, or need not be. */
    void assumeWhole() {
        whole = true;
    }

    void makeDue(String userId) {
        due.addAndMoveToFirst(userId);
    }

    void makeAllDue() {
        ofBacklog.forEach(
                (userId, served) -> arrived(userId, Math.max(served, lastEvents.getOrDefault(userId, NEVER))));
        ofBacklog.clear();
        due.addAll(lastEvents.keySet());
    }

    boolean anyDue() {
        return !due.isEmpty();
    }

    String nextDue() {
        return due.removeFirst();
    }
}
