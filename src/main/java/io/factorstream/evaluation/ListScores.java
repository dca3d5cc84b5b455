package io.factorstream.evaluation;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Running totals of how good one kind of list was. Not thread-safe. */
public final class ListScores {
    public static final int LENGTH = 20;
    private static final int NDCG_LENGTH = 10;

    private final Set<String> listed = new HashSet<>();
    private int lists;
    private double ndcg;
    private double ndcgSquares;
    private double recall;

    /** {@code relevant} is not empty. */
    void add(List<String> list, Set<String> relevant) {
        List<String> head = list.subList(0, Math.min(NDCG_LENGTH, list.size()));
        lists++;
        double found = gain(IntStream.range(0, head.size()).filter(place -> relevant.contains(head.get(place))))
                / gain(IntStream.range(0, Math.min(NDCG_LENGTH, relevant.size())));
        ndcg += found;
        ndcgSquares += found * found;
        recall += (double) list.stream().filter(relevant::contains).count() / relevant.size();
        listed.addAll(head);
    }

    private static double gain(IntStream places) {
        return places.mapToDouble(place -> 1 / Math.log(place + 2)).sum();
    }

    public int lists() {
        return lists;
    }

    /** NaN without any list, as is the recall. */
    public double ndcg10() {
        return ndcg / lists;
    }

    /** The standard error of that mean. NaN with fewer than two lists. */
    public double ndcg10Error() {
        return Math.sqrt(Math.max(0, ndcgSquares - ndcg * ndcg10()) / (lists - 1) / lists);
    }

    public double recall20() {
        return recall / lists;
    }

    /** The items that were among the first ten of any list. */
    public int itemsListed() {
        return listed.size();
    }
}
