package io.factorstream.stream.intake;

import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import io.factorstream.wire.records.RowMemory;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** The memory of one topic's rows, in the task's store, so that it is committed with the records that changed it. */
public record StoredRows(KeyValueStore<Bytes, byte[]> store, String topic) implements RowMemory {
    @Override
    public @Nullable Entry get(byte[] name) {
        byte[] stored = store.get(StoreKeys.row(topic, name));
        return stored == null ? null : fromBytes(stored);
    }

    public static Entry fromBytes(byte[] stored) {
        ValueReader in = new ValueReader(stored);
        List<String> ids = new ArrayList<>();
        for (int left = in.count(); left > 0; left--) {
            ids.add(in.text());
        }
        return new Entry(ids, in.whole(), in.whole(), in.whole());
    }

    @Override
    public void put(byte[] name, @Nullable Entry entry) {
        store.put(StoreKeys.row(topic, name), entry == null ? null : toBytes(entry));
    }

    private static byte[] toBytes(Entry entry) {
        ValueWriter out = new ValueWriter(48).whole(entry.ids().size());
        entry.ids().forEach(out::text);
        return out.whole(entry.time())
                .whole(entry.changedAt())
                .whole(entry.sequence())
                .toBytes();
    }
}
