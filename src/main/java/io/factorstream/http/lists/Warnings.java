package io.factorstream.http.lists;

import io.factorstream.http.request.Problem;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gathers an answer's warnings. An unknown attribute is no error, since the first item to have it may still be to come. */
final class Warnings {
    /** These bound the work on long names, and on attributes whose names are data. */
    private static final int MOST_CHARS = 64;

    private static final int MOST_COMPARED = 2000;

    private final Set<String> known;
    private final String holder;
    private final Set<Warning> found = new LinkedHashSet<>();

    /** {@code known} are the attributes that any {@code holder} has. */
    Warnings(Set<String> known, String holder) {
        this.known = known;
        this.holder = holder;
    }

    void checkAttribute(String field, String name) {
        if (known.contains(name)) {
            return;
        }
        String nearest = known.stream()
                .limit(MOST_COMPARED)
                .map(other -> Map.entry(other, distance(folded(name), folded(other))))
                .min(Map.Entry.<String, Integer>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey)
                .orElse(null);
        String hint = nearest == null ? "" : "; the nearest name is '" + Problem.quote(nearest) + "'";
        found.add(new Warning(
                field,
                name,
                nearest,
                field + ": no " + holder + " has the attribute '" + Problem.quote(name) + "'" + hint));
    }

    void unknownItem(String field, String itemId) {
        found.add(new Warning(field, itemId, null, field + ": the item '" + Problem.quote(itemId) + "' is not known"));
    }

    /** Null if there are none. */
    @Nullable
    List<Warning> toList() {
        return found.isEmpty() ? null : List.copyOf(found);
    }

    private static String folded(String name) {
        return name.substring(0, Math.min(name.length(), MOST_CHARS)).toLowerCase(Locale.ROOT);
    }

    /** The letters to drop and add to turn one into the other. */
    private static int distance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int above = row[j];
                row[j] = a.charAt(i - 1) == b.charAt(j - 1) ? diagonal : 1 + Math.min(above, row[j - 1]);
                diagonal = above;
            }
        }
        return row[b.length()];
    }
}
