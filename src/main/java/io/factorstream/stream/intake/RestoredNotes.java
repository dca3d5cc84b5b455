package io.factorstream.stream.intake;

import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.TaskOutput;
import io.factorstream.wire.InvalidEventException;
import java.util.HexFormat;
import java.util.function.Consumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes the {@link RestoreNote}s among a task's input. What the task has found out for itself stands. */
public final class RestoredNotes {
    private static final Logger LOG = LoggerFactory.getLogger(RestoredNotes.class);

    private final Role role;
    private final TaskOutput output;
    private final KeyValueStore<Bytes, byte[]> store;
    private final TaskCounters counters;
    private final Consumer<RestoreNote.FirstSeen> items;

    public RestoredNotes(
            Role role,
            TaskOutput output,
            KeyValueStore<Bytes, byte[]> store,
            TaskCounters counters,
            Consumer<RestoreNote.FirstSeen> items) {
        this.role = role;
        this.output = output;
        this.store = store;
        this.counters = counters;
        this.items = items;
    }

    /** Says whether the record was a note. One that cannot be used is rejected. */
    public boolean take(InputRecord record) {
        byte[] value = record.raw().value();
        if (value == null
                || !RestoreNote.isOne(value)
                || output.layout().requireInput(record.topic()).borrowed()) {
            return false;
        }
        try {
            apply(RestoreNote.fromRecord(value));
        } catch (InvalidEventException e) {
            new Rejects(output, counters).add(record, e);
        }
        return true;
    }

    private void apply(RestoreNote note) {
        if (note instanceof RestoreNote.FirstSeen seen) {
            requireOwn(role == Role.ITEMS && output.layout().partitionOf(seen.itemId()) == output.partition());
            items.accept(seen);
        } else if (note instanceof RestoreNote.Position position) {
            requireOwn(reads(position.partition()));
            goOnFrom(position);
        } else if (note instanceof RestoreNote.Row row) {
            requireOwn(role == Role.USERS
                    && (row.partitions().isEmpty() || row.partitions().stream().anyMatch(this::reads)));
            StoredRows rows = new StoredRows(store, row.topic());
            byte[] name = HexFormat.of().parseHex(row.name());
            if (rows.get(name) == null) {
                rows.put(name, row.last());
            }
        }
    }

    private boolean reads(int partition) {
        return role == Role.USERS && partition % output.layout().partitions() == output.partition();
    }

    private static void requireOwn(boolean own) {
        if (!own) {
            throw refusal("is a note of a restore on the wrong topic or partition");
        }
    }

    private void goOnFrom(RestoreNote.Position position) {
        if (output.layout().input(position.topic()) != null) {
            LOG.warn(
                    "Partition {} of {} is being read already, so the export's position in it is not used",
                    position.partition(),
                    position.topic());
        } else if (!counters.intake.offerPosition(
                position.topic(), position.topicId(), position.partition(), position.offset())) {
            throw refusal("is one position too many for this task");
        }
    }

    private static InvalidEventException refusal(String why) {
        return new InvalidEventException(InvalidEventException.INVALID_FIELD, "record", why);
    }
}
