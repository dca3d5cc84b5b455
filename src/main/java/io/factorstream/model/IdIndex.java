package io.factorstream.model;

import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Numbers ids from zero in order of first appearance. */
final class IdIndex {
    static final int ABSENT = -1;

    private final List<String> ids = new ArrayList<>();
    private final Object2IntOpenHashMap<String> positions = new Object2IntOpenHashMap<>();

    int intern(String id) {
        int position = find(id);
        if (position == ABSENT) {
            position = ids.size();
            positions.put(id, position);
            ids.add(id);
        }
        return position;
    }

    int find(String id) {
        return positions.getOrDefault(id, ABSENT);
    }

    String id(int position) {
        return ids.get(position);
    }

    List<String> ids() {
        return Collections.unmodifiableList(ids);
    }

    int size() {
        return ids.size();
    }
}
