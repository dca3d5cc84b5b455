package io.factorstream.model.ranking;

import io.factorstream.model.Attributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** How many more items of each value of some attributes a page has room for. Not thread-safe. */
public final class Quotas {
    private final Map<String, Integer> most;
    private final Function<String, Attributes> attributesOf;
    private final Map<Slot, Integer> used = new HashMap<>();

    private record Slot(String attribute, Object value) {}

    /** {@code most} is by attribute. */
    public Quotas(Map<String, Integer> most, Function<String, Attributes> attributesOf) {
        this.most = most;
        this.attributesOf = attributesOf;
    }

    boolean haveRoomFor(String itemId) {
        return used.isEmpty()
                || slotsOf(itemId)
                        .allMatch(slot -> used.getOrDefault(slot, 0) < most.getOrDefault(slot.attribute(), 0));
    }

    void count(String itemId) {
        slotsOf(itemId).distinct().forEach(slot -> used.merge(slot, 1, Integer::sum));
    }

    /** An item counts for each value in a list, and for none of an attribute that it lacks. */
    private Stream<Slot> slotsOf(String itemId) {
        Attributes attributes = attributesOf.apply(itemId);
        return most.keySet().stream().flatMap(name -> {
            Object value = attributes.get(name);
            Stream<?> values = value instanceof List<?> list ? list.stream() : Stream.ofNullable(value);
            return values.map(each -> new Slot(name, each));
        });
    }
}
