package io.factorstream.stream.users;

import io.factorstream.model.Rating;
import io.factorstream.model.arrival.Pair;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.store.StoredPair;
import io.factorstream.stream.store.VisitorLink;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;

/** Reads one user partition's stores, from any thread. */
record UserStores(ReadOnlyKeyValueStore<Bytes, byte[]> states, ReadOnlyKeyValueStore<Bytes, byte[]> ratings) {

    @Nullable
    UserState state(String userId) {
        byte[] value = states.get(StoreKeys.state(userId));
        return value == null ? null : UserState.fromBytes(value);
    }

    /** Null unless the id has been merged into another. */
    @Nullable
    VisitorLink link(String id) {
        return VisitorLink.fromBytes(states.get(StoreKeys.link(id)));
    }

    Pair pair(String userId, String itemId) {
        return StoredPair.fromBytes(ratings.get(StoreKeys.rating(userId, itemId)));
    }

    void forEachPair(String userId, BiConsumer<String, Pair> action) {
        try (KeyValueIterator<Bytes, byte[]> entries =
                ratings.range(StoreKeys.rating(userId, ""), StoreKeys.afterRatingsOf(userId))) {
            entries.forEachRemaining(
                    entry -> action.accept(StoreKeys.itemOfRating(entry.key), StoredPair.fromBytes(entry.value)));
        }
    }

    Map<String, Pair> pairsOf(String userId) {
        Map<String, Pair> held = new LinkedHashMap<>();
        forEachPair(userId, held::put);
        return held;
    }

    List<Rating> ratingsOf(String userId) {
        return Pair.ratingsOf(userId, pairsOf(userId));
    }

    /** Hands over each user's pairs in turn. The iterator sees one moment of the store while arrivals go on. */
    void forEachUser(BiConsumer<String, Map<String, Pair>> action) {
        forEachUserWhile(() -> true, action);
    }

    /** Says whether it came to the end. */
    boolean forEachUserWhile(BooleanSupplier goOn, BiConsumer<String, Map<String, Pair>> action) {
        Map<String, Pair> held = new LinkedHashMap<>();
        String userId = "";
        try (KeyValueIterator<Bytes, byte[]> entries = ratings.all()) {
            while (entries.hasNext()) {
                KeyValue<Bytes, byte[]> entry = entries.next();
                String owner = StoreKeys.userOfRating(entry.key);
                if (!owner.equals(userId) && !held.isEmpty()) {
                    if (!goOn.getAsBoolean()) {
                        return false;
                    }
                    action.accept(userId, held);
                    held = new LinkedHashMap<>();
                }
                userId = owner;
                held.put(StoreKeys.itemOfRating(entry.key), StoredPair.fromBytes(entry.value));
            }
        }
        if (!held.isEmpty()) {
            action.accept(userId, held);
        }
        return true;
    }
}
