package io.factorstream.evaluation;

import io.factorstream.model.RatingTable;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;

/** One table cut into two. Each keeps the order of the rows. */
public record Split(RatingTable training, RatingTable test) {
    /** Holds out rows drawn uniformly. */
    public static Split random(RatingTable ratings, double testFraction, long seed) {
        int[] order = IntStream.range(0, ratings.size()).toArray();
        return holdOutLast(ratings, IntArrays.shuffle(order, new Random(seed)), testFraction);
    }

    /** Holds out the newest rows. */
    public static Split temporal(RatingTable ratings, double testFraction) {
        return holdOutLast(ratings, timeOrder(ratings), testFraction);
    }

    /** The rows from oldest to newest, and in the table's order where times are equal. */
    static int[] timeOrder(RatingTable ratings) {
        int[] order = IntStream.range(0, ratings.size()).toArray();
        IntArrays.stableSort(order, (a, b) -> Long.compare(ratings.timestamp(a), ratings.timestamp(b)));
        return order;
    }

    private static Split holdOutLast(RatingTable ratings, int[] order, double testFraction) {
        if (order.length < 2) {
            throw new IllegalArgumentException("a split needs at least 2 ratings, and there is " + order.length);
        }
        int held = (int) Math.max(1, Math.min(order.length - 1, Math.round(testFraction * order.length)));
        BitSet isTest = new BitSet();
        Arrays.stream(order, order.length - held, order.length).forEach(isTest::set);
        Split split = new Split(new RatingTable(), new RatingTable());
        for (int row = 0; row < order.length; row++) {
            (isTest.get(row) ? split.test : split.training).add(ratings.get(row));
        }
        return split;
    }
}
