package io.factorstream.stream.backup;

import io.factorstream.stream.intake.RestoreNote;
import io.factorstream.stream.intake.StoredRows;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.wire.Topics;
import io.factorstream.wire.records.Input;
import io.factorstream.wire.records.RowMemory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * How far the user tasks had read other people's topics at one moment, and what they remembered of the rows then. A
 * restored service reads on from there, so later changes are left out: it would take their records for replays.
 */
final class ReadingCopy {
    private final Scratch scratch;
    private List<TaskCounters> tasks = List.of();
    private boolean fixed;

    ReadingCopy(Scratch scratch) {
        this.scratch = scratch;
    }

    /** Two tasks may have an entry of one name, so the task's number goes after the key. */
    void putRow(int task, Bytes key, byte @Nullable [] value) {
        if (!fixed) {
            byte[] longer = ByteBuffer.allocate(key.get().length + Integer.BYTES)
                    .put(key.get())
                    .putInt(task)
                    .array();
            scratch.put(Scratch.Table.ROWS, Bytes.wrap(longer), value);
        }
    }

    /** Takes the counters that go with the rows so far. Only the first call counts. */
    void fix(List<TaskCounters> userTasks) {
        if (!fixed) {
            tasks = userTasks;
            fixed = true;
        }
    }

    void forEachPosition(Topics own, Consumer<RestoreNote> action) {
        tasks.stream()
                .flatMap(task -> positionsOf(task, own).stream())
                .sorted(Comparator.comparing(RestoreNote.Position::topic)
                        .thenComparing(RestoreNote.Position::partition))
                .forEach(action);
    }

    private static List<RestoreNote.Position> positionsOf(TaskCounters task, Topics own) {
        List<RestoreNote.Position> found = new ArrayList<>();
        task.intake.positions().forEach((topic, offsets) -> {
            String id = task.intake.topicId(topic);
            if (id != null && ownInput(topic, own) == null) {
                offsets.forEach(
                        (partition, offset) -> found.add(new RestoreNote.Position(topic, id, partition, offset)));
            }
        });
        return found;
    }

    static @Nullable Input ownInput(String topic, Topics own) {
        return Arrays.stream(Input.values())
                .filter(input -> input.topic(own).equals(topic))
                .findAny()
                .orElse(null);
    }

    /** The row of an erased user is given as deleted, so that it does not name them. */
    void forEachRow(Topics own, ToLongFunction<String> erasedAt, Consumer<RestoreNote> action) {
        List<List<RestoreNote.Position>> positions =
                tasks.stream().map(task -> positionsOf(task, own)).toList();
        scratch.forEach(Scratch.Table.ROWS, (longer, value) -> {
            int end = longer.get().length - Integer.BYTES;
            Bytes key = Bytes.wrap(Arrays.copyOf(longer.get(), end));
            String topic = StoreKeys.topicOfRow(key);
            List<Integer> partitions = positions
                    .get(ByteBuffer.wrap(longer.get()).getInt(end))
                    .stream()
                    .filter(position -> position.topic().equals(topic))
                    .map(RestoreNote.Position::partition)
                    .toList();
            RowMemory.Entry last = StoredRows.fromBytes(value);
            if (!last.ids().isEmpty()
                    && last.time() <= erasedAt.applyAsLong(last.ids().get(0))) {
                last = new RowMemory.Entry(List.of(), 0, last.changedAt(), last.sequence());
            }
            action.accept(
                    new RestoreNote.Row(topic, partitions, HexFormat.of().formatHex(StoreKeys.nameOfRow(key)), last));
        });
    }
}
