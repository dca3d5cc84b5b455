package io.factorstream.stream.users;

import io.factorstream.publication.Publication;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.pacing.TimeBudget;
import io.factorstream.stream.status.Laps;
import io.factorstream.stream.status.ServedModel;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.store.StoreWalk;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A user task's background work, in a bounded share of the time: the queued searches, moving the active users to each
 * version, and moving the rest along the {@link Laps}.
 */
final class Republisher {
    private static final long SLICE_NANOS = 3_000_000;

    private final ServedModel model;
    private final Supplier<Laps> announcedLaps;
    private final TimeBudget budget;
    private final OpenUsers users;
    private final UserPublisher publisher;
    private final TaskCounters counters;
    private final ActiveUsers active;
    /** Looks for the active users that memory does not hold. */
    private final StoreWalk census;

    private final StoreWalk lap;
    private @Nullable Publication served;
    private Laps laps = Laps.UNKNOWN;
    private long target = -1;
    /** The sweep ids of the versions that the laps hold. */
    private Set<String> held = Set.of();

    Republisher(
            ServedModel model,
            Supplier<Laps> announcedLaps,
            TimeBudget budget,
            UserStores stores,
            OpenUsers users,
            UserPublisher publisher,
            TaskCounters counters) {
        this.model = model;
        this.announcedLaps = announcedLaps;
        this.budget = budget;
        this.users = users;
        this.publisher = publisher;
        this.counters = counters;
        this.active = users.active;
        this.census = new StoreWalk(stores.states());
        this.lap = new StoreWalk(stores.states());
    }

    /** Does a slice of the work, and says whether more is left. */
    boolean catchUp() {
        follow(users.version(), announcedLaps.get());
        if (!budget.backlog().isBehind()) {
            active.backlogEnded();
        }
        long deadline = System.nanoTime() + SLICE_NANOS;
        for (boolean moving = noteProgress(); moving || publisher.hasQueue(); moving = noteProgress()) {
            long start = System.nanoTime();
            if (start > deadline
                    || !budget.hasBackgroundTime()
                    || !budget.republishing().isOpen()) {
                return true;
            }
            // Turn about, so that neither a busy stream nor a long walk starves the other.
            boolean moved = moving && moveNext();
            String userId = moved && budget.backlog().isBehind() ? null : publisher.nextQueued(start);
            if (userId != null) {
                refreshActive(userId);
            }
            budget.spendBackgroundTimeSince(start);
            if (userId == null && !moved) {
                return moving || publisher.hasQueue();
            }
        }
        return false;
    }

    private void follow(Publication version, Laps announced) {
        if (version.equals(served) && announced.equals(laps)) {
            return;
        }
        laps = announced;
        held = model.wholeOnTopics().stream()
                .filter(id -> laps.hold(id.number()))
                .map(VersionId::sweepId)
                .collect(Collectors.toSet());
        if (!version.equals(served)) {
            beginActive(version.number(), served == null);
            served = version;
        }
        // A lap to a version that has not been read yet waits for it.
        long announcedTarget = laps.target(version.number());
        if (announcedTarget != target && announcedTarget <= version.number()) {
            target = announcedTarget;
            lap.restart();
        }
    }

    private void beginActive(long version, boolean justStarted) {
        active.makeAllDue();
        if (active.isWhole() || counters.activeRepublished >= version) {
            return;
        }
        boolean allHeld = counters.activeRepublished == version - 1 && laps.hold(version - 1);
        if (!allHeld) {
            census.restart();
        }
        // After a start, users may be under this version already, and only a census finds those.
        if (!allHeld || !justStarted) {
            active.assumeWhole();
        }
    }

    /** Says whether any user is left to move. */
    private boolean noteProgress() {
        boolean urgent = active.anyDue() || census.hasNext();
        budget.setUrgent(this, urgent);
        if (urgent) {
            return true;
        }
        users.endGrace();
        counters.activeRepublished = users.version().number();
        if (!lap.hasNext() && target >= 0) {
            counters.republished = target;
            // Another walk finds the users that the queue had no room for.
            if (publisher.takeOverflow()) {
                lap.restart();
            }
        }
        return lap.hasNext();
    }

    /** False if the lap must wait for another task's active users. */
    private boolean moveNext() {
        if (active.anyDue()) {
            String userId = active.nextDue();
            if (active.hadEventSince(userId, users.version().number() - 1) || !isLeftToLaps(userId)) {
                refreshActive(userId);
            } else {
                active.remove(userId);
            }
        } else if (census.hasNext()) {
            String userId = census.next();
            if (!isLeftToLaps(userId)) {
                refreshActive(userId);
            }
        } else if (budget.isAnyUrgent()) {
            return false;
        } else {
            moveAlongLap(lap.next());
        }
        return true;
    }

    private boolean isLeftToLaps(String userId) {
        String sweepId = users.sweepIdOf(userId);
        return sweepId == null || held.contains(sweepId);
    }

    private void moveAlongLap(String userId) {
        Publication newest = users.version();
        Publication older = model.loadings().version(target);
        if (target == newest.number()) {
            refresh(userId, newest);
        } else if (!isLeftToLaps(userId) || (older == null && counters.republished < target)) {
            refreshActive(userId);
        } else if (older != null) {
            refresh(userId, older);
        }
    }

    private void refreshActive(String userId) {
        active.add(userId);
        refresh(userId, users.version());
    }

    private void refresh(String userId, Publication version) {
        OpenUser user = users.openUnder(userId, version);
        if (!user.state.topIsCurrent && user.wasKnown) {
            publisher.search(user);
            user.changed = true;
            budget.republishing().spend(1);
        } else if (user.wasKnown) {
            users.preload(user);
        }
    }

    void close() {
        budget.setUrgent(this, false);
    }
}
