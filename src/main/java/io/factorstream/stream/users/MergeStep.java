package io.factorstream.stream.users;

import io.factorstream.stream.intake.RoutedEvent;
import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import io.factorstream.wire.Event;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What the tasks of a user and of a visitor tell each other about a merge. {@link Merges} shows the order.
 *
 * @param merge for {@link Kind#ERASED}, with the erasure's time
 * @param number a claim's ticket, or how many parts came before this one
 * @param events of a part, already under the user's id
 */
record MergeStep(Kind kind, Event.Merge merge, long number, List<RoutedEvent> events) {
    /** Marks a step in the inbox, where routed events have no key. */
    static final String KEY = "merge";

    /** Stored by position, so a new one goes last. */
    enum Kind {
        CLAIM,
        REFUSED,
        PART,
        LAST_PART,
        ARRIVED,
        ERASED
    }

    MergeStep(Kind kind, Event.Merge merge, long number) {
        this(kind, merge, number, List.of());
    }

    /** The id whose task the step is for. */
    String receiver() {
        return switch (kind) {
            case CLAIM, ARRIVED, ERASED -> merge.visitorId();
            case REFUSED, PART, LAST_PART -> merge.userId();
        };
    }

    @SuppressWarnings("EnumOrdinal") // The order is part of the stored format.
    byte[] toBytes() {
        ValueWriter out = new ValueWriter(64)
                .whole(kind.ordinal())
                .text(merge.userId())
                .text(merge.visitorId())
                .whole(merge.timestamp())
                .whole(number)
                .whole(events.size());
        events.forEach(event -> out.bytes(event.toBytes()));
        return out.toBytes();
    }

    static MergeStep fromBytes(byte[] bytes) {
        ValueReader in = new ValueReader(bytes);
        return new MergeStep(
                Kind.values()[in.count()],
                new Event.Merge(in.text(), in.text(), in.whole()),
                in.whole(),
                IntStream.range(0, in.count())
                        .mapToObj(n -> RoutedEvent.fromBytes(in.bytes()))
                        .toList());
    }
}
