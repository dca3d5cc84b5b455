package io.factorstream.model;

import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Numbers ids from zero in order of first appearance. */
public final class IdIndex {
    public static final int ABSENT = -1;

    private final List<String> ids = new ArrayList<>();
    private final Object2IntOpenHashMap<String> positions = new Object2IntOpenHashMap<>();

    public int intern(String id) {
        int position = find(id);
        if (position == ABSENT) {
            position = ids.size();
            positions.put(id, position);
            ids.add(id);
        }
        return position;
    }

    /** Turns a position here into one in the other index, and interns each id there at its first use. */
    IntUnaryOperator into(IdIndex other) {
        int[] there = new int[size()];
        Arrays.fill(there, ABSENT);
        return position -> {
            if (there[position] == ABSENT) {
                there[position] = other.intern(id(position));
            }
            return there[position];
        };
    }

    public int find(String id) {
        return positions.getOrDefault(id, ABSENT);
    }

    public String id(int position) {
        return ids.get(position);
    }

    public List<String> ids() {
        return Collections.unmodifiableList(ids);
    }

    public int size() {
        return ids.size();
    }
}
