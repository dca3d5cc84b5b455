package io.factorstream.stream.users;

import io.factorstream.model.arrival.Basis;
import io.factorstream.model.arrival.LiveUser;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.posterior.UserEvidence;
import io.factorstream.publication.Publication;
import io.factorstream.stream.pacing.Allowance;
import io.factorstream.stream.pacing.Backlog;
import io.factorstream.stream.pacing.TimeBudget;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.topics.TaskOutput;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Opens each of a partition's users once in a transaction, under the right version, and stores them at its end. */
final class OpenUsers {
    final ActiveUsers active = new ActiveUsers();

    private final int partition;
    private final Allowance moveTime;
    private final Backlog backlog;
    private final KeyValueStore<Bytes, byte[]> states;
    private final KeyValueStore<Bytes, byte[]> pairs;
    private final UserStores stores;
    private final TaskCounters counters;
    private final ActionWeights actions;
    private final TaskJournal journal;
    private final Map<String, OpenUser> open = new LinkedHashMap<>();
    private final HeldItemsCache cache = new HeldItemsCache();
    private Publication version;
    private Basis basis;
    /** Null once no user may stay under it. */
    private @Nullable Publication previous;

    OpenUsers(
            int partition,
            Publication version,
            ActionWeights actions,
            TimeBudget budget,
            KeyValueStore<Bytes, byte[]> states,
            KeyValueStore<Bytes, byte[]> pairs,
            TaskCounters counters) {
        this.partition = partition;
        this.states = states;
        this.pairs = pairs;
        this.stores = new UserStores(states, pairs);
        this.counters = counters;
        this.actions = actions;
        this.version = version;
        this.basis = version.basis(partition, actions);
        this.journal = new TaskJournal(counters, this::version, budget.backlog());
        this.moveTime = budget.moveTime();
        this.backlog = budget.backlog();
    }

    Publication version() {
        return version;
    }

    void use(Publication served) {
        if (!served.equals(version)) {
            cache.clear();
            previous = version;
            version = served;
            basis = served.basis(partition, actions);
        }
    }

    /** From now on, a user's event brings them to the version in use. */
    void endGrace() {
        previous = null;
    }

    /** Call it now and then, as tasks come and go. */
    void resizeCache(int tasks) {
        cache.shareWith(tasks);
    }

    /**
     * Opens a user for their events. Moving them to a new version costs a pass over their pairs, and just after a sweep
     * all the busiest want that at once, so beyond a share of the time they stay under the last one for now.
     */
    OpenUser open(String userId) {
        if (backlog.isBehind()) {
            active.arrivedInBacklog(userId, version.number());
        } else {
            active.arrived(userId, version.number());
        }
        OpenUser user = open.computeIfAbsent(userId, id -> load(id, version));
        if (isCurrent(user)) {
            return user;
        }
        if (user.version.equals(previous) && !moveTime.isOpen()) {
            active.arrived(userId, version.number());
            active.makeDue(userId);
        } else {
            long start = System.nanoTime();
            move(user, version);
            moveTime.spend(backlog.chargeMove(System.nanoTime() - start));
        }
        return user;
    }

    /** Opens a user under the version in use or a lap's. */
    OpenUser openUnder(String userId, Publication wanted) {
        OpenUser user = open.computeIfAbsent(userId, id -> load(id, wanted));
        if (!user.version.equals(wanted)) {
            move(user, wanted);
        }
        return user;
    }

    /** That of the version which the user's record names, or null if they have none. */
    @Nullable
    String sweepIdOf(String userId) {
        OpenUser user = open.get(userId);
        if (user != null) {
            return user.version.id().sweepId();
        }
        UserState state = stores.state(userId);
        return state != null && state.isKnown() ? state.sweepId : null;
    }

    boolean isCurrent(OpenUser user) {
        return user.version.equals(version);
    }

    /** The user under the previous version if they were stored under that, and otherwise under the one that is wanted. */
    private OpenUser load(String userId, Publication wanted) {
        UserState state = stores.state(userId);
        if (state == null) {
            state = new UserState();
            byte[] erasure = states.get(StoreKeys.erasure(userId));
            state.erasedAt = erasure == null ? UserState.NEVER : new ValueReader(erasure).whole();
        }
        Publication under = previous != null && state.isUnder(previous) ? previous : wanted;
        UserEvidence stored = state.evidence(under);
        LiveUser live = new LiveUser(
                userId,
                new StoredPairs(userId, stores, pairs),
                journal,
                basisOf(under),
                state.attributes,
                stored == null ? new UserEvidence(under.model(), state.attributes) : stored,
                state.interactions,
                cache.get(userId));
        OpenUser user = new OpenUser(userId, state, under, live);
        if (stored == null && state.isKnown()) {
            move(user, under);
        }
        return user;
    }

    private void move(OpenUser user, Publication to) {
        user.version = to;
        journal.workUnder(to);
        user.live.moveTo(basisOf(to));
        user.noteChanges();
    }

    private Basis basisOf(Publication under) {
        return under.equals(version) ? basis : under.basis(partition, actions);
    }

    /** Items must hear at once of what is taken back, which they do only under the version in use. */
    void prepare(OpenUser user, boolean onlyAdds) {
        if (!onlyAdds && !isCurrent(user)) {
            move(user, version);
        }
        journal.workUnder(user.version);
    }

    /** Brings the user's items into memory, if that displaces nobody's. */
    void preload(OpenUser user) {
        if (cache.hasRoom() && isCurrent(user)) {
            cache.put(user.id, user.live.held());
        }
    }

    int count() {
        return open.size();
    }

    List<OpenUser> all() {
        return List.copyOf(open.values());
    }

    /** Stores the user after {@code publisher} has seen them, if they have changed, and says whether they had. */
    boolean close(OpenUser user, Consumer<OpenUser> publisher) {
        if (user.changed) {
            UserState state = user.state;
            state.keep(user.version, user.live.evidence());
            state.interactions = user.live.interactions();
            counters.members += (state.isKnown() ? 1 : 0) - (user.wasKnown ? 1 : 0);
            publisher.accept(user);
            states.put(StoreKeys.state(user.id), state.isWorthStoring() ? state.toBytes() : null);
        }
        open.remove(user.id);
        cache.put(user.id, isCurrent(user) && user.state.isKnown() ? user.live.heldIfLoaded() : null);
        return user.changed;
    }

    void tellItems(TaskOutput output) {
        journal.tellItems(output);
    }
}
