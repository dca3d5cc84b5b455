package io.factorstream.wire.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.factorstream.wire.records.RowMemory.Entry;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One record's view of the {@link RowMemory}: the last change of the row that its key names, and earlier deletions. */
final class RowHistory {

    private final RowMemory memory;
    private final Change change;
    private final RecordKey key;
    private final byte[] rowName;
    private final @Nullable Entry last;

    RowHistory(RowMemory memory, RecordKey key, Change change) {
        this.memory = memory;
        this.change = change;
        this.key = key;
        // The tree and not the bytes, which change with the key's schema id.
        this.rowName = name("row " + key.value());
        this.last = key.isPresent() ? memory.get(rowName) : null;
    }

    /** The row as it was last written, if it is remembered and not deleted. */
    @Nullable
    Entry written() {
        return last == null || last.ids().isEmpty() ? null : last;
    }

    /** Whether the row was remembered, and has been deleted since. */
    boolean isDeleted() {
        return last != null && last.ids().isEmpty();
    }

    /** Whether the row has seen this change or a later one, as after a connector's restart. */
    boolean isReplay(List<String> ids) {
        return last != null
                && !change.follows(last)
                && (last.ids().equals(ids) || (key.isStructured() && last.ids().isEmpty()));
    }

    /** Whether this is the tombstone that comes after a delete, and so has nothing left to do. Ask once. */
    boolean endsADelete() {
        boolean awaited = change.kind() == Change.Kind.TOMBSTONE && memory.get(tombstoneName()) != null;
        if (awaited) {
            memory.put(tombstoneName(), null);
        }
        return awaited;
    }

    void remember(List<String> ids, long time) {
        if (key.isPresent() && (last == null || change.follows(last))) {
            memory.put(rowName, change.entry(ids, time));
        }
    }

    void forget() {
        if (last != null && change.follows(last)) {
            memory.put(rowName, null);
        }
    }

    void markDeleted() {
        if (last != null) {
            remember(List.of(), 0);
        }
        if (key.isPresent() && change.kind() == Change.Kind.DELETE) {
            memory.put(tombstoneName(), change.entry(List.of(), 0));
        }
    }

    private byte[] tombstoneName() {
        return name("tombstone " + key.value());
    }

    /** The time, raised past any deletion of the same pair that came before this change, so that the change counts. */
    long afterDeletion(List<String> ids, long time) {
        Entry deletion = memory.get(pairName(ids));
        return deletion != null && change.follows(deletion) ? Math.max(time, deletion.time() + 1) : time;
    }

    void noteDeletion(List<String> ids, long time) {
        byte[] name = pairName(ids);
        Entry earlier = memory.get(name);
        if (earlier == null || time > earlier.time()) {
            memory.put(name, change.entry(List.of(), time));
        }
    }

    private static byte[] pairName(List<String> ids) {
        return name("pair "
                + JsonNodeFactory.instance
                        .arrayNode()
                        .addAll(ids.stream()
                                .map(JsonNodeFactory.instance::textNode)
                                .toList()));
    }

    private static byte[] name(String text) {
        try {
            return Arrays.copyOf(
                    MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)), RowMemory.NAME_BYTES);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }
}
