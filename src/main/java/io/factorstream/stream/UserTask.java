package io.factorstream.stream;

import java.time.Duration;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Owns one partition's users: their ratings, their posteriors and their records on the prediction topic. */
final class UserTask extends PartitionTask {
    /** Bounds the memory of a batch of large events. */
    private static final long MAX_HELD_BYTES = 4 << 20;

    private final EventBatch batch = new EventBatch();
    private final UserStores stores;
    private final UserLedger ledger;
    private final UserPublisher publisher;
    private final OwnedUsers owned;

    UserTask(Shared shared, ProcessorContext<Address, byte[]> context) {
        super(Role.USERS, UserStores.STATES, shared, context);
        KeyValueStore<Bytes, byte[]> ratings = context.getStateStore(UserStores.RATINGS);
        this.stores = new UserStores(states, ratings);
        this.ledger = new UserLedger(shared, output, states, ratings, counters);
        this.publisher = new UserPublisher(shared, output, stores, ledger, counters);
        this.owned = new OwnedUsers(stores);
        shared.ownedUsers().put(output.partition(), owned);
    }

    @Override
    void apply(RoutedEvent event) {
        followVersion();
        batch.add(event);
        if (heldBytes > MAX_HELD_BYTES || (batch.size() % BatchLimit.LEAST == 0 && isThreadFull())) {
            flush();
        } else if (batch.size() == 1
                && ledger.openCount() < BatchLimit.LEAST
                && !shared.backlog().isFarBehind()) {
            // With time to spare, work done now is work that the commit need not wait for.
            batch.drain(this::applyEarly, counters);
        }
    }

    private void applyEarly(List<EventBatch.Entry> ofOneUser) {
        int openBefore = ledger.openCount();
        OpenUser user = ledger.apply(ofOneUser);
        // A user's further events in this transaction share one search at its end.
        if (ledger.openCount() > openBefore && user.wasKnown) {
            publisher.searchIfAffordable(user);
        }
    }

    /** A batch keeps the version that it began under, whose pace its size was chosen for. */
    private void followVersion() {
        if (batch.size() == 0) {
            ledger.use(shared.served());
        }
    }

    private boolean isThreadFull() {
        owned.waiting = batch.size();
        int waiting = shared.ownedUsers().values().stream()
                .mapToInt(task -> task.waiting)
                .sum();
        int limit = shared.batchLimit().under(shared.served().id());
        return batch.size() >= limit
                || waiting >= (long) limit * shared.settings().streamThreads();
    }

    @Override
    void receive(byte @Nullable [] key, byte[] value) {
        apply(RoutedEvent.fromBytes(value));
    }

    @Override
    boolean catchUp() {
        followVersion();
        ledger.resizeCache();
        return publisher.catchUp();
    }

    @Override
    void flush() {
        int events = batch.size();
        long start = System.nanoTime();
        batch.drain(ofOneUser -> store(ledger.apply(ofOneUser)), counters);
        shared.batchLimit().applied(ledger.version().id(), events, System.nanoTime() - start);
        owned.waiting = 0;
        heldBytes = 0;
        ledger.openUsers().forEach(this::store);
        ledger.tellItems();
        if (publisher.hasQueue()) {
            ticker.hurry(Duration.ZERO);
        }
    }

    private void store(OpenUser user) {
        if (ledger.close(user, publisher::publish)) {
            owned.changed(user.id);
        }
    }

    @Override
    SweepPart sweepPart(SweepChannel channel) {
        return new UserSweep(shared, channel, stores, counters.ratings, counters.changes);
    }

    @Override
    public void close() {
        shared.ownedUsers().remove(output.partition(), owned);
        super.close();
    }
}
