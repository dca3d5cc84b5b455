package io.factorstream.wire.records;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the reader of a topic keeps of a table's rows, since a delete often names its row by nothing but a primary key.
 * Names are hashes of a fixed length.
 */
public interface RowMemory {
    int NAME_BYTES = 16;

    /**
     * A row's last change.
     *
     * @param ids what the row is about; none once it is deleted
     * @param time the event time that the change was given
     * @param changedAt when the database made it
     * @param sequence its place in the database's log, or zero
     */
    record Entry(List<String> ids, long time, long changedAt, long sequence) {}

    @Nullable
    Entry get(byte[] name);

    /** Null forgets the name. */
    void put(byte[] name, @Nullable Entry entry);

    /** For one thread, and for as long as the caller keeps it. */
    static RowMemory onHeap() {
        Map<ByteBuffer, Entry> entries = new HashMap<>();
        return new RowMemory() {
            @Override
            public @Nullable Entry get(byte[] name) {
                return entries.get(ByteBuffer.wrap(name));
            }

            @Override
            public void put(byte[] name, @Nullable Entry entry) {
                entries.compute(ByteBuffer.wrap(name), (same, before) -> entry);
            }
        };
    }
}
