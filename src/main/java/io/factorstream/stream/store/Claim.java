package io.factorstream.stream.store;

import io.factorstream.wire.Event;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;

/**
 * A merge, as the user's partition keeps it.
 *
 * @param merge with the latest time at which it was asked for
 * @param ticket tells the latest asking from the earlier ones, whose refusal no longer counts
 */
public record Claim(Event.Merge merge, long ticket) {
    public Bytes key() {
        return StoreKeys.claim(merge.userId(), merge.visitorId());
    }

    public byte[] value() {
        return new ValueWriter(20).whole(merge.timestamp()).whole(ticket).toBytes();
    }

    public static Claim fromStore(Bytes key, byte[] value) {
        Bytes ids = StoreKeys.idsOfClaim(key);
        ValueReader in = new ValueReader(value);
        return new Claim(
                new Event.Merge(StoreKeys.userOfRating(ids), StoreKeys.itemOfRating(ids), in.whole()), in.whole());
    }

    /** In the order of the visitors' ids. */
    public static List<Claim> of(String userId, ReadOnlyKeyValueStore<Bytes, byte[]> states, int most) {
        List<Claim> claims = new ArrayList<>();
        try (KeyValueIterator<Bytes, byte[]> entries =
                states.range(StoreKeys.claim(userId, ""), StoreKeys.afterClaimsOf(userId))) {
            while (claims.size() < most && entries.hasNext()) {
                KeyValue<Bytes, byte[]> entry = entries.next();
                claims.add(fromStore(entry.key, entry.value));
            }
        }
        return claims;
    }
}
