package io.factorstream.stream.users;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.arrival.Pair;
import io.factorstream.model.choice.fit.ChoiceMessages;
import io.factorstream.model.choice.fit.ChoiceUserShard;
import io.factorstream.model.choice.fit.PackedPicks;
import io.factorstream.model.fit.PackedRatings;
import io.factorstream.model.fit.Round;
import io.factorstream.model.fit.UserShard;
import io.factorstream.stream.status.ServedModel;
import io.factorstream.stream.sweep.ChoiceBodies;
import io.factorstream.stream.sweep.Mailbox;
import io.factorstream.stream.sweep.SweepBodies;
import io.factorstream.stream.sweep.SweepBodies.Begin;
import io.factorstream.stream.sweep.SweepBodies.Snapshot;
import io.factorstream.stream.sweep.SweepChannel;
import io.factorstream.stream.sweep.SweepMessage.Kind;
import io.factorstream.stream.sweep.SweepPart;
import io.factorstream.stream.topics.Role;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A user task in a sweep: snapshot its pairs, in each round turn the items' rows into sums for them, and then give the
 * choice fit its users' picks.
 */
final class UserSweep implements SweepPart {
    private final ServedModel served;
    private final SweepChannel channel;
    private final UserStores stores;
    private final long ratings;
    private final long interactions;
    private final long changes;
    private @Nullable UserShard shard;
    private @Nullable PackedPicks picks;
    private @Nullable ChoiceUserShard choices;
    private int round;

    UserSweep(
            ServedModel served,
            SweepChannel channel,
            UserStores stores,
            long ratings,
            long interactions,
            long changes) {
        this.served = served;
        this.channel = channel;
        this.stores = stores;
        this.ratings = ratings;
        this.interactions = interactions;
        this.changes = changes;
    }

    @Override
    public void advance() {
        Mailbox mailbox = channel.mailbox;
        int partitions = channel.partitions();
        if (mailbox.has(Kind.BEGIN, 0, 1)) {
            begin(Begin.fromBytes(mailbox.bytesOf(Kind.BEGIN, 0, 0)));
        }
        if (shard != null && mailbox.has(Kind.ROUND, round, 1) && mailbox.has(Kind.ROWS, round, partitions)) {
            Round current = SweepBodies.round(mailbox.bytesOf(Kind.ROUND, round, 0));
            UserShard.Result result =
                    shard.run(current, mailbox.rowsOf(Kind.ROWS, round, partitions), channel::checkpoint);
            for (int task = 0; task < partitions; task++) {
                channel.sendRows(
                        Role.ITEMS, task, Kind.SUMS, round, result.sums().get(task), current.bearsRounding());
            }
            channel.sendRows(Role.COORDINATOR, 0, Kind.USER_TOTALS, round, result.totals());
            round++;
        }
        if (picks != null && channel.has(ChoiceBodies.DRAW)) {
            shard = null;
            choices = sample(picks);
            picks = null;
        }
        if (choices != null && channel.has(ChoiceBodies.NUMBERING)) {
            sendRuns(choices);
            choices = null;
        }
    }

    private void begin(Begin begin) {
        PackedRatings packed = new PackedRatings(begin.spec(), withRoom(ratings));
        PackedPicks taken = new PackedPicks(begin.spec().seed(), withRoom(ratings + interactions));
        stores.forEachUser((userId, pairs) -> {
            channel.checkpoint();
            taken.addUser(userId, Pair.picksOf(pairs, begin.actions()));
            List<Rating> rated = Pair.ratingsOf(userId, pairs);
            if (!rated.isEmpty()) {
                UserState state = stores.state(userId);
                packed.addUser(userId, state == null ? Attributes.NONE : state.attributes, rated);
            }
        });
        picks = taken;
        shard = new UserShard(
                packed, begin.awaitServed(served).model(), channel.partitions(), channel.layout()::partitionOf);
        for (int task = 0; task < channel.partitions(); task++) {
            channel.send(Role.ITEMS, task, Kind.ROSTER, 0, SweepBodies.toBytes(shard.roster(task)));
        }
        channel.send(
                Role.COORDINATOR,
                0,
                Kind.USER_CENSUS,
                0,
                new Snapshot(changes, taken.size(), shard.census()).toBytes());
    }

    /** More may arrive before the snapshot begins. */
    private static int withRoom(long count) {
        return Math.toIntExact(count + count / 100);
    }

    private ChoiceUserShard sample(PackedPicks taken) {
        ChoiceUserShard created = new ChoiceUserShard(
                taken, channel.take(ChoiceBodies.DRAW).get(0), channel.partitions(), channel.layout()::partitionOf);
        for (int task = 0; task < channel.partitions(); task++) {
            channel.send(ChoiceBodies.TAKERS, task, created.takers(task));
        }
        channel.send(ChoiceBodies.SAMPLE, 0, created.sample());
        return created;
    }

    private void sendRuns(ChoiceUserShard own) {
        List<ChoiceMessages.Numbering> numberings = channel.take(ChoiceBodies.NUMBERING);
        ChoiceMessages.Runs runs = own.runs(numberings);
        List<float[]> trends =
                own.trends(numberings.get(0).clock(), numberings.get(0).halfLives());
        for (int task = 0; task < channel.partitions(); task++) {
            channel.checkpoint();
            channel.send(ChoiceBodies.RUNS, task, runs);
            channel.send(ChoiceBodies.TRENDS, task, trends.get(task));
        }
    }
}
