package io.factorstream.model;

import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** The highest-scoring items offered so far. Equal scores go by id, so a list does not depend on the order of a scan. */
final class BestItems {
    private static final Comparator<ScoredItem> BEST_FIRST =
            Comparator.comparingDouble(ScoredItem::score).reversed().thenComparing(ScoredItem::itemId);

    private final int limit;
    private final PriorityQueue<ScoredItem> worstFirst = new PriorityQueue<>(BEST_FIRST.reversed());
    private double bar = Double.NEGATIVE_INFINITY;

    BestItems(int limit) {
        this.limit = limit;
    }

    /** A score below this cannot enter. */
    double bar() {
        return bar;
    }

    void offer(ScoredItem item) {
        worstFirst.add(item);
        if (worstFirst.size() > limit) {
            worstFirst.remove();
        }
        if (worstFirst.size() == limit) {
            bar = worstFirst.element().score();
        }
    }

    List<ScoredItem> toList() {
        return worstFirst.stream().sorted(BEST_FIRST).toList();
    }
}
