package io.factorstream.model;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Numbers ids from zero in order of first appearance. */
public final class IdIndex {
    public static final int ABSENT = -1;

    private static final long TOO_LONG = 0;

    private final List<String> ids = new ArrayList<>();
    private final Object2IntOpenHashMap<String> positions = new Object2IntOpenHashMap<>();

    /** Most ids fit a number, which is found without a visit to each string that it is compared with. */
    private final Long2IntOpenHashMap shortIds = new Long2IntOpenHashMap(16, 0.5f);

    public int intern(String id) {
        int position = find(id);
        if (position == ABSENT) {
            position = ids.size();
            long packed = packed(id);
            if (packed == TOO_LONG) {
                positions.put(id, position);
            } else {
                shortIds.put(packed, position);
            }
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
        long packed = packed(id);
        return packed == TOO_LONG ? positions.getOrDefault(id, ABSENT) : shortIds.getOrDefault(packed, ABSENT);
    }

    /** A one bit, then seven bits for each of up to nine ASCII characters. */
    private static long packed(String id) {
        if (id.length() > 9) {
            return TOO_LONG;
        }
        long packed = 1;
        int all = 0;
        for (int n = 0; n < id.length(); n++) {
            all |= id.charAt(n);
            packed = packed << 7 | id.charAt(n);
        }
        return all < 128 ? packed : TOO_LONG;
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
