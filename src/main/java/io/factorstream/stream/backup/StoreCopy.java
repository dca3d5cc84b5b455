package io.factorstream.stream.backup;

import io.factorstream.model.arrival.Pair;
import io.factorstream.stream.backup.Scratch.Table;
import io.factorstream.stream.intake.RestoreNote;
import io.factorstream.stream.items.ItemState;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.store.Claim;
import io.factorstream.stream.store.ErasureMark;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.store.StoredPair;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.users.UserState;
import io.factorstream.wire.Event;
import io.factorstream.wire.Topics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/** The stores of every partition, rebuilt from their changelogs, and the events that would rebuild them anywhere. */
final class StoreCopy {
    private final Scratch scratch;
    private final ReadingCopy reading;
    private final Map<Task, TaskCounters> counters = new HashMap<>();

    private int partitions;
    private String lastUser = "";
    private long lastUserErasedAt = Pair.NEVER;

    private record Task(Role role, int partition) {}

    StoreCopy(Scratch scratch, int partitions) {
        this.scratch = scratch;
        this.reading = new ReadingCopy(scratch);
        this.partitions = partitions;
    }

    void putPair(Bytes key, byte @Nullable [] value) {
        scratch.put(Table.PAIRS, key, value);
    }

    /** Takes a change to a task's state store. What a restore works out again is left out. */
    void putState(Role role, int partition, Bytes key, byte @Nullable [] value) {
        if (StoreKeys.isState(key)) {
            scratch.put(role == Role.USERS ? Table.USERS : Table.ITEMS, key, value);
        } else if (StoreKeys.isClaim(key)) {
            scratch.put(Table.CLAIMS, key, value);
        } else if (StoreKeys.isRow(key) && role == Role.USERS) {
            reading.putRow(partition, key, value);
        } else if (key.equals(StoreKeys.COUNTERS)) {
            TaskCounters task = TaskCounters.fromBytes(value, partitions);
            counters.put(new Task(role, partition), task);
            // Somebody may have added partitions to the changelogs. The tasks know how many there were.
            partitions = task.sentToUsers.length;
        } else if (StoreKeys.isErasure(key) && value != null) {
            // After a restore every partition has the mark, and only the user's own hears of a later erasure.
            if (ErasureMark.fromStore(key, value).timestamp() > erasedAt(key)) {
                scratch.put(Table.MARKS, key, value);
            }
        }
    }

    /** By partition. */
    List<TaskCounters> counters(Role role) {
        return IntStream.range(0, partitions)
                .mapToObj(n -> counters.getOrDefault(new Task(role, n), new TaskCounters(partitions)))
                .toList();
    }

    void forEachMark(Consumer<ErasureMark> action) {
        scratch.forEach(Table.MARKS, (key, value) -> action.accept(ErasureMark.fromStore(key, value)));
    }

    /** In the order of their keys, which does not depend on the number of partitions. */
    void forEachEvent(Consumer<Event> action) {
        scratch.forEach(
                Table.ITEMS,
                (key, value) -> ItemState.fromBytes(value)
                        .descriptions(StoreKeys.idOfState(key))
                        .forEach(action));
        scratch.forEach(Table.USERS, (key, value) -> {
            String userId = StoreKeys.idOfState(key);
            UserState user = UserState.fromBytes(value);
            if (user.describedAt >= 0) {
                unlessErased(userId, new Event.DescribeUser(userId, user.attributes, user.describedAt), action);
            }
        });
        scratch.forEach(Table.CLAIMS, (key, value) -> {
            Event.Merge merge = Claim.fromStore(key, value).merge();
            unlessErased(merge.userId(), merge, action);
        });
        scratch.forEach(Table.PAIRS, (key, value) -> {
            String userId = StoreKeys.userOfRating(key);
            StoredPair.eventsOf(userId, StoreKeys.itemOfRating(key), StoredPair.fromBytes(value))
                    .forEach(event -> unlessErased(userId, event, action));
        });
    }

    /** From now on, the rows and the positions in other people's topics stay as they are. */
    void fixReading() {
        reading.fix(counters(Role.USERS));
    }

    /** Positions are only of use if the copy holds the effects of all that lies before them. */
    void forEachNote(Topics own, boolean withPositions, Consumer<RestoreNote> action) {
        fixReading();
        if (withPositions) {
            reading.forEachPosition(own, action);
        }
        reading.forEachRow(own, userId -> erasedAt(StoreKeys.erasure(userId)), action);
        scratch.forEach(Table.ITEMS, (key, value) -> {
            long time = ItemState.fromBytes(value).firstSeenAt();
            if (time > 0) {
                action.accept(new RestoreNote.FirstSeen(StoreKeys.idOfState(key), time));
            }
        });
    }

    /** The marks are read after the pairs, so they may know of an erasure that the pairs do not yet show. */
    private void unlessErased(String userId, Event event, Consumer<Event> action) {
        if (!userId.equals(lastUser)) {
            lastUser = userId;
            lastUserErasedAt = erasedAt(StoreKeys.erasure(userId));
        }
        if (event.timestamp() > lastUserErasedAt) {
            action.accept(event);
        }
    }

    private long erasedAt(Bytes markKey) {
        byte[] mark = scratch.get(Table.MARKS, markKey);
        return mark == null ? Pair.NEVER : ErasureMark.fromStore(markKey, mark).timestamp();
    }
}
