package io.factorstream.stream;

import java.time.Duration;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Owns one partition's users: their ratings, their posteriors and their records on the prediction topic. */
final class UserTask extends PartitionTask {
    /** Bounds the memory that a long transaction holds. */
    private static final int MAX_OPEN_USERS = 2000;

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
        ledger.apply(event);
        if (ledger.openUsers() >= MAX_OPEN_USERS) {
            flush();
        }
    }

    @Override
    void receive(byte @Nullable [] key, byte[] value) {
        apply(RoutedEvent.fromBytes(value));
    }

    @Override
    boolean catchUp() {
        return publisher.catchUp();
    }

    @Override
    void flush() {
        ledger.flush(publisher::publish, owned::changed);
        if (publisher.hasQueue()) {
            ticker.hurry(Duration.ZERO);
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
