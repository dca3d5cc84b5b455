package io.factorstream.model;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a user, an item or the circumstances of a rating. Each value is a finite {@link Double}, a
 * {@link String} or a list of strings; a missing value has no entry.
 */
public final class Attributes {
    public static final Attributes NONE = new Attributes(new TreeMap<>());

    private final SortedMap<String, Object> values;

    private Attributes(SortedMap<String, Object> values) {
        this.values = Collections.unmodifiableSortedMap(values);
    }

    /** Copies numbers, texts and collections of texts, and leaves out nulls. */
    public static Attributes of(Map<? extends CharSequence, ?> source) {
        SortedMap<String, Object> values = new TreeMap<>();
        source.forEach((name, value) -> {
            if (value != null) {
                values.put(name.toString(), normalise(name, value));
            }
        });
        return values.isEmpty() ? NONE : new Attributes(values);
    }

    private static Object normalise(CharSequence name, Object value) {
        if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
            return number.doubleValue();
        }
        if (value instanceof CharSequence text) {
            return text.toString();
        }
        if (value instanceof Collection<?> list && list.stream().allMatch(CharSequence.class::isInstance)) {
            return List.copyOf(list.stream().map(Object::toString).toList());
        }
        throw new IllegalArgumentException(
                "attribute '" + name + "' must be a finite number, a string or a list of strings");
    }

    public @Nullable Object get(String name) {
        return values.get(name);
    }

    /** The values, sorted by name. */
    public Map<String, Object> asMap() {
        return values;
    }

    public boolean isEmpty() {
        return values.isEmpty();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Attributes that && values.equals(that.values);
    }

    @Override
    public int hashCode() {
        return values.hashCode();
    }

    @Override
    public String toString() {
        return values.toString();
    }
}
