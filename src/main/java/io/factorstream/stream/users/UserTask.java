package io.factorstream.stream.users;

import io.factorstream.stream.intake.RoutedEvent;
import io.factorstream.stream.pacing.Backlog;
import io.factorstream.stream.pacing.BatchLimit;
import io.factorstream.stream.pacing.TimeBudget;
import io.factorstream.stream.settings.NodeSettings;
import io.factorstream.stream.status.Laps;
import io.factorstream.stream.status.ServedModel;
import io.factorstream.stream.store.ErasureMark;
import io.factorstream.stream.sweep.SweepChannel;
import io.factorstream.stream.sweep.SweepPart;
import io.factorstream.stream.task.PartitionTask;
import io.factorstream.stream.task.TaskWiring;
import io.factorstream.stream.topics.Address;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.StoreNames;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Owns one partition's users: their ratings and events, their posteriors and their records on the prediction topic. */
public final class UserTask extends PartitionTask {
    /** Bounds the memory of a batch of large events. */
    private static final long MAX_HELD_BYTES = 4 << 20;

    private final EventBatch batch = new EventBatch();
    private final UserStores stores;
    private final OpenUsers users;
    private final Merges merges;
    private final UserPublisher publisher;
    private final Republisher republisher;
    private final RestoredMarks marks;
    private final OwnedUsers owned;
    private final ServedModel served;
    private final Backlog backlog;
    private final BatchLimit batchLimit;
    private final Map<Integer, OwnedUsers> ownedUsers;
    private final int streamThreads;

    public UserTask(
            ProcessorContext<Address, byte[]> context,
            TaskWiring wiring,
            ServedModel served,
            Supplier<Laps> laps,
            TimeBudget budget,
            BatchLimit batchLimit,
            Map<Integer, OwnedUsers> ownedUsers,
            NodeSettings settings) {
        super(Role.USERS, StoreNames.USER_STATES, wiring, context);
        this.served = served;
        this.backlog = wiring.backlog();
        this.batchLimit = batchLimit;
        this.ownedUsers = ownedUsers;
        this.streamThreads = settings.streamThreads();
        KeyValueStore<Bytes, byte[]> ratings = context.getStateStore(StoreNames.USER_RATINGS);
        this.stores = new UserStores(states, ratings);
        this.users = new OpenUsers(
                output.partition(), served.current(), settings.actions(), budget, states, ratings, counters);
        UserLedger ledger = new UserLedger(
                users,
                settings.actions(),
                output,
                states,
                counters,
                new ListScorer(served.catalogue(), backlog, counters.listHits));
        this.merges = new Merges(ledger, stores, states, counters, new Relay(output, counters), this::refuse);
        this.publisher = new UserPublisher(served.catalogue(), budget, settings.topItems(), output, users);
        this.republisher = new Republisher(served, laps, budget, stores, users, publisher, counters);
        this.marks = new RestoredMarks(states, output.partition());
        this.owned = new OwnedUsers(stores);
        ownedUsers.put(output.partition(), owned);
    }

    @Override
    protected void apply(RoutedEvent event) {
        followVersion();
        batch.add(event);
        if (heldBytes > MAX_HELD_BYTES || (batch.size() % BatchLimit.LEAST == 0 && isThreadFull())) {
            flush();
        } else if (batch.size() == 1 && users.count() < BatchLimit.LEAST && !backlog.isFarBehind()) {
            // With time to spare, work done now is work that the commit need not wait for.
            batch.drain(this::applyEarly, counters);
        }
    }

    @Override
    protected boolean takeMark(String topic, byte @Nullable [] value) {
        ErasureMark mark = ErasureMark.fromRecord(value);
        if (mark == null || !topic.equals(output.topics().ratings())) {
            return false;
        }
        marks.add(mark);
        return true;
    }

    private void applyEarly(List<EventBatch.Entry> ofOneUser) {
        int openBefore = users.count();
        OpenUser user = merges.apply(ofOneUser);
        // A user's further events in this transaction share one search at its end.
        if (users.count() > openBefore && user.wasKnown) {
            publisher.searchIfAffordable(user);
        }
    }

    /** A batch keeps the version that it began under, whose pace its size was chosen for. */
    private void followVersion() {
        if (batch.size() == 0) {
            users.use(served.current());
        }
    }

    private boolean isThreadFull() {
        owned.waiting = batch.size();
        int waiting =
                ownedUsers.values().stream().mapToInt(task -> task.waiting).sum();
        int limit = batchLimit.under(served.current().id());
        return batch.size() >= limit || waiting >= (long) limit * streamThreads;
    }

    @Override
    protected void receive(byte @Nullable [] key, byte[] value) {
        if (key == null) {
            apply(RoutedEvent.fromBytes(value));
        } else {
            followVersion();
            merges.receive(value);
        }
    }

    @Override
    protected boolean catchUp() {
        followVersion();
        users.resizeCache(ownedUsers.size());
        return republisher.catchUp();
    }

    @Override
    protected void flush() {
        int events = batch.size();
        long start = System.nanoTime();
        batch.drain(ofOneUser -> store(merges.apply(ofOneUser)), counters);
        batchLimit.applied(users.version().id(), events, System.nanoTime() - start);
        owned.waiting = 0;
        heldBytes = 0;
        users.all().forEach(this::store);
        marks.drain(batch::add);
        batch.drain(ofOneUser -> store(merges.apply(ofOneUser)), counters);
        users.tellItems(output);
        if (publisher.hasQueue()) {
            ticker.hurry(Duration.ZERO);
        }
    }

    private void store(OpenUser user) {
        if (users.close(user, publisher::publish)) {
            owned.changed(user.id);
        }
    }

    @Override
    protected SweepPart sweepPart(SweepChannel channel) {
        return new UserSweep(served, channel, stores, counters.ratings, counters.interactions, counters.changes);
    }

    @Override
    public void close() {
        ownedUsers.remove(output.partition(), owned);
        republisher.close();
        super.close();
    }
}
