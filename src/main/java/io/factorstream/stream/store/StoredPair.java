package io.factorstream.stream.store;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.arrival.Pair;
import io.factorstream.wire.Event;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link Pair} as bytes. One without events ends after its rating, as every pair of format 1 does. */
public final class StoredPair {
    private StoredPair() {}

    public static Pair fromBytes(byte @Nullable [] bytes) {
        if (bytes == null) {
            return Pair.EMPTY;
        }
        ValueReader in = new ValueReader(bytes);
        long ratedAt = in.whole();
        long ratingChange = in.whole();
        double value = in.number();
        Attributes context = in.attributes();
        if (!in.hasMore()) {
            return new Pair(ratedAt, ratingChange, value, context, List.of(), ratingChange);
        }
        long lastChange = in.whole();
        List<Pair.Deed> deeds = new ArrayList<>(1);
        while (in.hasMore()) {
            deeds.add(new Pair.Deed(in.text(), in.whole(), in.flag(), in.attributes()));
        }
        return new Pair(ratedAt < 0 ? Pair.NEVER : ratedAt, ratingChange, value, context, deeds, lastChange);
    }

    /** The events that would make the pair again, retractions included. */
    public static List<Event> eventsOf(String userId, String itemId, Pair pair) {
        List<Event> events = new ArrayList<>(1 + pair.deeds().size());
        if (pair.isRated()) {
            events.add(new Event.Rate(pair.toRating(userId, itemId)));
        } else if (pair.ratedAt() != Pair.NEVER) {
            events.add(new Event.Retract(userId, itemId, pair.ratedAt()));
        }
        for (Pair.Deed deed : pair.deeds()) {
            events.add(
                    deed.retracted()
                            ? new Event.RetractInteraction(userId, itemId, deed.action(), deed.timestamp())
                            : new Event.Interact(
                                    new Interaction(userId, itemId, deed.action(), deed.timestamp(), deed.context())));
        }
        return events;
    }

    /** Null, which deletes, for an empty pair. */
    public static byte @Nullable [] toBytes(Pair pair) {
        if (pair.isEmpty()) {
            return null;
        }
        ValueWriter out = new ValueWriter(24 + 24 * pair.deeds().size())
                .whole(Math.max(-1, pair.ratedAt()))
                .whole(pair.ratingChange())
                .number(pair.value())
                .attributes(pair.context());
        if (!pair.deeds().isEmpty()) {
            out.whole(pair.lastChange());
            pair.deeds()
                    .forEach(deed -> out.text(deed.action())
                            .whole(deed.timestamp())
                            .flag(deed.retracted())
                            .attributes(deed.context()));
        }
        return out.toBytes();
    }
}
