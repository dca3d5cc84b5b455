package io.factorstream.stream.items;

import io.factorstream.avro.ItemDescription;
import io.factorstream.avro.ItemUpdate;
import io.factorstream.model.Attributes;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.publication.Catalogue;
import io.factorstream.publication.ChoiceRecords;
import io.factorstream.publication.ItemRecords;
import io.factorstream.publication.Publication;
import io.factorstream.stream.intake.RestoreNote;
import io.factorstream.stream.intake.RoutedEvent;
import io.factorstream.stream.pacing.Allowance;
import io.factorstream.stream.pacing.TimeBudget;
import io.factorstream.stream.status.ServedModel;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.store.StoreWalk;
import io.factorstream.stream.sweep.SweepChannel;
import io.factorstream.stream.sweep.SweepPart;
import io.factorstream.stream.task.PartitionTask;
import io.factorstream.stream.task.TaskWiring;
import io.factorstream.stream.topics.Address;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.StoreNames;
import io.factorstream.wire.AvroAttributes;
import io.factorstream.wire.Event;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.jspecify.annotations.Nullable;

/**
 * Owns one partition's items, and publishes how they change between sweeps. Every reader of the loadings topic pays for
 * each update, so they go out at a bounded rate: new numbers first, then bare counts.
 */
public final class ItemTask extends PartitionTask {
    private static final double NUMBERS_PER_SECOND = 1000;
    private static final double TAKERS_PER_SECOND = 1000;
    private static final double COUNTS_PER_SECOND = 100;
    private static final int MAX_OPEN_ITEMS = 10_000;
    private static final long SLICE_NANOS = 3_000_000;

    private final Map<String, ItemState> open = new HashMap<>();
    private final Set<String> newNumbers = new LinkedHashSet<>();
    private final Set<String> newCounts = new LinkedHashSet<>();
    private final Set<String> newTakers = new LinkedHashSet<>();
    private final Allowance takersAllowance = new Allowance(TAKERS_PER_SECOND, TAKERS_PER_SECOND / 2);
    private final Allowance numbersAllowance = new Allowance(NUMBERS_PER_SECOND, NUMBERS_PER_SECOND / 2);
    private final Allowance countsAllowance = new Allowance(COUNTS_PER_SECOND, 5 * COUNTS_PER_SECOND);
    private final ServedModel served;
    private final TimeBudget budget;
    private final StoreWalk walk;
    private @Nullable Publication walked;

    public ItemTask(
            ProcessorContext<Address, byte[]> context, TaskWiring wiring, ServedModel served, TimeBudget budget) {
        super(Role.ITEMS, StoreNames.ITEM_STATES, wiring, context);
        this.served = served;
        this.budget = budget;
        this.walk = new StoreWalk(states);
    }

    @Override
    protected void apply(RoutedEvent routed) {
        String itemId = routed.owner();
        ItemState item = open(itemId);
        boolean known = item.isKnown();
        boolean modelled = item.isInRatingModel();
        boolean withdrawn = item.withdrawn;
        Attributes attributes = item.attributes;
        long firstSeenAt = item.firstSeenAt();
        item.apply((Event.DescribeItem) routed.event());
        if (firstSeenAt != item.firstSeenAt()) {
            newTakers.add(itemId);
        }
        counters.applied++;
        countMember(known, item);
        boolean modelChanges = modelled != item.isInRatingModel() || !attributes.equals(item.attributes);
        if (modelChanges || withdrawn != item.withdrawn) {
            counters.changes += modelChanges ? 1 : 0;
            publishDescription(itemId, item);
            publishUpdate(itemId, item);
        }
    }

    @Override
    protected void restore(RestoreNote.FirstSeen seen) {
        open(seen.itemId()).seenAt(seen.timestamp());
        newTakers.add(seen.itemId());
    }

    @Override
    protected void receive(byte @Nullable [] key, byte[] value) {
        if (key == null) {
            apply(RoutedEvent.fromBytes(value));
            return;
        }
        ItemChanges.read(value, change -> {
            ItemState item = open(change.itemId);
            boolean known = item.isKnown();
            boolean modelled = item.isInRatingModel();
            item.apply(change);
            countMember(known, item);
            if (!change.observations.isEmpty() || modelled != item.isInRatingModel()) {
                newNumbers.add(change.itemId);
            } else if (change.ratings != 0) {
                newCounts.add(change.itemId);
            }
            if (change.changesTakers()) {
                newTakers.add(change.itemId);
            }
        });
    }

    private void countMember(boolean wasKnown, ItemState item) {
        counters.members += (item.isKnown() ? 1 : 0) - (wasKnown ? 1 : 0);
    }

    private ItemState open(String itemId) {
        if (open.size() >= MAX_OPEN_ITEMS) {
            flush();
        }
        return open.computeIfAbsent(itemId, id -> ItemState.fromBytes(states.get(StoreKeys.state(id))));
    }

    private ItemState peek(String itemId) {
        ItemState item = open.get(itemId);
        return item == null ? ItemState.fromBytes(states.get(StoreKeys.state(itemId))) : item;
    }

    @Override
    protected void flush() {
        publishSome(newNumbers, numbersAllowance, this::publishUpdate);
        publishSome(newCounts, countsAllowance, this::publishUpdate);
        publishSome(newTakers, takersAllowance, this::publishTakers);
        open.forEach((itemId, item) -> states.put(StoreKeys.state(itemId), item.toBytes()));
        open.clear();
        counters.unpublished = newNumbers.size() + (long) newTakers.size();
        if (counters.unpublished > 0) {
            ticker.hurry(Duration.ZERO);
        }
    }

    private void publishSome(Set<String> queue, Allowance allowance, BiConsumer<String, ItemState> publisher) {
        Iterator<String> ids = queue.iterator();
        while (ids.hasNext() && allowance.isOpen()) {
            allowance.spend(budget.backlog().charge(1));
            String itemId = ids.next();
            ids.remove();
            publisher.accept(itemId, peek(itemId));
        }
    }

    private void publishTakers(String itemId, ItemState item) {
        Publication version = served.current();
        output.sendChoices(
                Catalogue.takersKey(itemId),
                ChoiceRecords.toRecord(
                        itemId, item.interactions, item.firstSeenAt(), version.number(), item.activity(version)));
    }

    private void publishDescription(String itemId, ItemState item) {
        output.sendLoadings(
                Catalogue.descriptionKey(itemId),
                new ItemDescription(itemId, AvroAttributes.toAvro(item.attributes), item.withdrawn));
    }

    private void publishUpdate(String itemId, ItemState item) {
        Publication version = served.current();
        ItemFactors live = item.live(itemId, version);
        output.sendLoadings(
                Catalogue.updateKey(itemId),
                new ItemUpdate(
                        itemId, item.ratings, version.number(), live == null ? null : ItemRecords.toRecord(live)));
    }

    /** The queues are in memory and a version ends all updates, so after either loss the store is read through. */
    @Override
    protected boolean catchUp() {
        Publication version = served.current();
        if (!version.equals(walked)) {
            walked = version;
            walk.restart();
        }
        long start = System.nanoTime();
        if (budget.hasBackgroundTime()) {
            while (System.nanoTime() - start < SLICE_NANOS && walk.hasNext()) {
                reconcile(walk.next(), version);
            }
            budget.spendBackgroundTimeSince(start);
        }
        return walk.hasNext() || !newNumbers.isEmpty() || !newTakers.isEmpty();
    }

    private void reconcile(String itemId, Publication version) {
        ItemState item = peek(itemId);
        Catalogue.Entry published = served.catalogue().get(itemId);
        if (published.withdrawn() != item.withdrawn || !published.attributes().equals(item.attributes)) {
            publishDescription(itemId, item);
        }
        if (published.interactions() != item.interactions
                || published.firstSeenAt() != item.firstSeenAt()
                || !item.activity(version).isSameAs(version.choices().activity(itemId))) {
            newTakers.add(itemId);
        }
        if (!Arrays.equals(rowOf(item.live(itemId, version)), rowOf(version.liveItem(itemId)))) {
            newNumbers.add(itemId);
        } else if (published.ratings() != item.ratings) {
            newCounts.add(itemId);
        }
    }

    private static float @Nullable [] rowOf(@Nullable ItemFactors item) {
        return item == null ? null : item.row();
    }

    @Override
    protected SweepPart sweepPart(SweepChannel channel) {
        return new ItemSweep(served, output.codec(), channel, states, counters.changes);
    }
}
