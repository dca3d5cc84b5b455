package io.factorstream.publication;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** The keys that a topic holds for each attempt at a version, and the parts of those that are not complete yet. */
final class VersionParts<T> {
    private final Map<VersionId, Set<String>> keys = new ConcurrentHashMap<>();
    private final Map<VersionId, Map<String, T>> unfinished = new HashMap<>();

    void add(VersionId id, String key, T part) {
        note(id, key);
        unfinished.computeIfAbsent(id, absent -> new TreeMap<>()).put(key, part);
    }

    /** Hears of the version's marker, and gives the parts that came before it, by key. */
    Map<String, T> complete(VersionId id) {
        note(id, id.completeKey());
        return unfinished.getOrDefault(id, Map.of());
    }

    void forgetUpTo(VersionId id) {
        unfinished.keySet().removeIf(other -> other.number() <= id.number());
    }

    private void note(VersionId id, String key) {
        keys.computeIfAbsent(id, absent -> ConcurrentHashMap.newKeySet()).add(key);
    }

    void remove(VersionId id, String key) {
        keys.computeIfPresent(id, (same, held) -> {
            held.remove(key);
            return held.isEmpty() ? null : held;
        });
        unfinished.remove(id);
    }

    /** Thread-safe. */
    Map<VersionId, Set<String>> keys() {
        return keys.entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, each -> Set.copyOf(each.getValue())));
    }
}
