package io.factorstream.stream.items;

import io.factorstream.model.Attributes;
import io.factorstream.model.choice.fit.ChoiceItemShard;
import io.factorstream.model.choice.fit.ChoiceMessages;
import io.factorstream.model.fit.ItemShard;
import io.factorstream.model.fit.Roster;
import io.factorstream.model.fit.Round;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.status.ServedModel;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.sweep.ChoiceBodies;
import io.factorstream.stream.sweep.Mailbox;
import io.factorstream.stream.sweep.SweepBodies;
import io.factorstream.stream.sweep.SweepBodies.Begin;
import io.factorstream.stream.sweep.SweepBodies.Publish;
import io.factorstream.stream.sweep.SweepBodies.Snapshot;
import io.factorstream.stream.sweep.SweepChannel;
import io.factorstream.stream.sweep.SweepMessage.Kind;
import io.factorstream.stream.sweep.SweepPart;
import io.factorstream.stream.topics.OutputCodec;
import io.factorstream.stream.topics.Role;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;

/** An item task in a sweep: in each round send its items' rows and solve them from the sums. Then it publishes them, with their part of the choice model. */
final class ItemSweep implements SweepPart {
    private final ServedModel served;
    private final OutputCodec codec;
    private final SweepChannel channel;
    private final ReadOnlyKeyValueStore<Bytes, byte[]> store;
    private final long changes;
    private @Nullable ItemShard shard;
    private @Nullable Round current;
    private Map<String, Attributes> described = Map.of();
    private @Nullable ChoiceItemShard choices;
    private ChoiceMessages.@Nullable Numbering numbering;
    private @Nullable ItemWriter writer;
    private int round;

    ItemSweep(
            ServedModel served,
            OutputCodec codec,
            SweepChannel channel,
            ReadOnlyKeyValueStore<Bytes, byte[]> store,
            long changes) {
        this.served = served;
        this.codec = codec;
        this.channel = channel;
        this.store = store;
        this.changes = changes;
    }

    @Override
    public void advance() {
        Mailbox mailbox = channel.mailbox;
        int partitions = channel.partitions();
        if (mailbox.has(Kind.BEGIN, 0, 1) && mailbox.has(Kind.ROSTER, 0, partitions)) {
            shard = begin(Begin.fromBytes(mailbox.bytesOf(Kind.BEGIN, 0, 0)));
        }
        if (shard != null) {
            advanceRatings(shard, mailbox, partitions);
        }
        advanceChoices();
    }

    private void advanceRatings(ItemShard shard, Mailbox mailbox, int partitions) {
        if (mailbox.has(Kind.ROUND, round, 1)) {
            current = SweepBodies.round(mailbox.bytesOf(Kind.ROUND, round, 0));
            shard.begin(current);
            for (int task = 0; task < partitions; task++) {
                channel.sendRows(Role.USERS, task, Kind.ROWS, round, shard.rowsFor(task), current.bearsRounding());
            }
        }
        if (current != null && mailbox.has(Kind.SUMS, round, partitions)) {
            double[] totals = shard.absorb(current, mailbox.rowsOf(Kind.SUMS, round, partitions));
            channel.sendRows(Role.COORDINATOR, 0, Kind.ITEM_TOTALS, round++, new double[][] {totals});
        }
        if (mailbox.has(Kind.PUBLISH, 0, 1)) {
            Publish publish = Publish.fromBytes(mailbox.bytesOf(Kind.PUBLISH, 0, 0));
            writer = new ItemWriter(channel, codec, new VersionId(publish.version(), channel.sweepId));
            shard.forEachItem(publish.parameters(), writer::add);
            this.shard = null;
        }
    }

    private void advanceChoices() {
        if (channel.has(ChoiceBodies.TAKERS)) {
            choices = new ChoiceItemShard(channel.take(ChoiceBodies.TAKERS), described);
            channel.send(ChoiceBodies.SHELF, 0, choices.shelf());
        }
        if (choices != null && channel.has(ChoiceBodies.NUMBERS)) {
            numbering = channel.take(ChoiceBodies.NUMBERS).get(0);
            for (int task = 0; task < channel.partitions(); task++) {
                channel.send(ChoiceBodies.NUMBERING, task, choices.numberingFor(task, numbering));
            }
        }
        if (choices != null
                && numbering != null
                && writer != null
                && channel.has(ChoiceBodies.PLAN)
                && channel.has(ChoiceBodies.RUNS)
                && channel.has(ChoiceBodies.TRENDS)) {
            choices.tabulate(
                    channel.take(ChoiceBodies.PLAN).get(0),
                    numbering,
                    channel.take(ChoiceBodies.RUNS),
                    channel.take(ChoiceBodies.TRENDS),
                    channel::checkpoint,
                    writer::add);
            choices = null;
            channel.sendRows(Role.COORDINATOR, 0, Kind.PUBLISHED, 0, new double[][] {writer.finish()});
        }
    }

    private ItemShard begin(Begin begin) {
        List<Roster> rosters = IntStream.range(0, channel.partitions())
                .mapToObj(task -> SweepBodies.roster(channel.mailbox.bytesOf(Kind.ROSTER, 0, task)))
                .toList();
        described = describedItems();
        ItemShard created =
                new ItemShard(begin.spec(), begin.awaitServed(served).model(), rosters, described);
        channel.send(Role.COORDINATOR, 0, Kind.ITEM_CENSUS, 0, new Snapshot(changes, 0, created.census()).toBytes());
        return created;
    }

    private Map<String, Attributes> describedItems() {
        Map<String, Attributes> found = new HashMap<>();
        try (KeyValueIterator<Bytes, byte[]> entries = store.range(StoreKeys.FIRST_STATE, StoreKeys.LAST_STATE)) {
            entries.forEachRemaining(entry -> {
                ItemState item = ItemState.fromBytes(entry.value);
                if (item.isDescribed()) {
                    found.put(StoreKeys.idOfState(entry.key), item.attributes);
                }
            });
        }
        return found;
    }
}
