package io.factorstream.publication;

import java.util.NavigableMap;
import java.util.function.LongPredicate;

/** Which versions stay in memory: so many of the newest, and besides them those that are {@code pinned}. */
public record RecentVersions(int count, LongPredicate pinned) {
    public RecentVersions(int count) {
        this(count, number -> false);
    }

    <T> void add(NavigableMap<Long, T> among, long number, T version) {
        among.put(number, version);
        among.descendingKeySet().stream()
                .skip(count)
                .filter(older -> !pinned.test(older))
                .toList()
                .forEach(among::remove);
    }
}
