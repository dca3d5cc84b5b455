package io.factorstream.publication;

import io.factorstream.model.Attributes;
import io.factorstream.model.TopList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** What is true of each item now, whatever the version. Thread-safe. */
public final class Catalogue {
    private static final Entry UNKNOWN = new Entry(Attributes.NONE, false, 0, 0, 0);

    private final Map<String, Entry> entries = new ConcurrentHashMap<>();
    private final Set<String> withdrawnItems = ConcurrentHashMap.newKeySet();

    private final Map<String, Integer> itemsByAttribute = new ConcurrentHashMap<>();
    private volatile boolean hasEvents;

    /**
     * The counts trail the arrivals by a second or so, and by more under heavy load.
     *
     * @param interactions the users who have an event of the item
     * @param firstSeenAt the event time at which it was first described or taken; 0 if that is not known
     */
    public record Entry(Attributes attributes, boolean withdrawn, long ratings, long interactions, long firstSeenAt) {}

    public static String takersKey(String itemId) {
        return "takers/" + itemId;
    }

    /** Whether any item has had an event without a score. */
    public boolean hasEvents() {
        return hasEvents;
    }

    public static String descriptionKey(String itemId) {
        return "description/" + itemId;
    }

    public static String updateKey(String itemId) {
        return "update/" + itemId;
    }

    /** An empty entry for an item that is not known. */
    public Entry get(String itemId) {
        return entries.getOrDefault(itemId, UNKNOWN);
    }

    /** Quicker than {@link #get}, since few items are. */
    public boolean isWithdrawn(String itemId) {
        return withdrawnItems.contains(itemId);
    }

    /** Those that at least one item has. */
    public Set<String> attributeNames() {
        return Collections.unmodifiableSet(itemsByAttribute.keySet());
    }

    public Map<String, Entry> asMap() {
        return Collections.unmodifiableMap(entries);
    }

    /** The last to have been first seen, the newest first. */
    public List<String> latest(int limit, Predicate<String> eligible) {
        TopList<Map.Entry<String, Entry>> best =
                new TopList<>(limit, item -> (double) item.getValue().firstSeenAt(), Map.Entry::getKey);
        for (Map.Entry<String, Entry> item : entries.entrySet()) {
            if ((double) item.getValue().firstSeenAt() >= best.bar() && eligible.test(item.getKey())) {
                best.offer(item);
            }
        }
        return best.toList().stream().map(Map.Entry::getKey).toList();
    }

    void describe(String itemId, Attributes attributes, boolean withdrawn) {
        Entry before = get(itemId);
        entries.put(
                itemId,
                new Entry(attributes, withdrawn, before.ratings(), before.interactions(), before.firstSeenAt()));
        attributes.asMap().keySet().forEach(name -> itemsByAttribute.merge(name, 1, Integer::sum));
        before.attributes()
                .asMap()
                .keySet()
                .forEach(
                        name -> itemsByAttribute.computeIfPresent(name, (same, items) -> items > 1 ? items - 1 : null));
        if (withdrawn) {
            withdrawnItems.add(itemId);
        } else {
            withdrawnItems.remove(itemId);
        }
    }

    void count(String itemId, long ratings) {
        Entry before = get(itemId);
        entries.put(
                itemId,
                new Entry(
                        before.attributes(), before.withdrawn(), ratings, before.interactions(), before.firstSeenAt()));
    }

    void see(String itemId, long interactions, long firstSeenAt) {
        Entry before = get(itemId);
        entries.put(
                itemId,
                new Entry(before.attributes(), before.withdrawn(), before.ratings(), interactions, firstSeenAt));
        if (interactions > 0) {
            hasEvents = true;
        }
    }

    void forEachDescribed(BiConsumer<String, Attributes> action) {
        entries.forEach((itemId, entry) -> {
            if (!entry.attributes().isEmpty()) {
                action.accept(itemId, entry.attributes());
            }
        });
    }
}
