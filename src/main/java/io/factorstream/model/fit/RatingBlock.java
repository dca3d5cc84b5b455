package io.factorstream.model.fit;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The ratings of some consecutive raters, regrouped by item. */
final class RatingBlock {
    /** The position of its first rating in the shard. */
    final int from;

    final int raterCount;

    /** Those that have ratings in it, in rising order, and where each one's ratings stop. */
    final int[] items;

    final int[] ends;

    /** Per rating, counted from the block's first rater. */
    final char[] raters;

    /** Per rating, its position counted from {@link #from}; or else its value's code. */
    private int[] order;

    private char[] codes = {};

    /** A counting sort, for the raters from {@code first} up to {@code last}. */
    RatingBlock(PackedRatings ratings, IntUnaryOperator firstRating, int first, int last) {
        this.from = firstRating.applyAsInt(first);
        this.raterCount = last - first;
        int to = firstRating.applyAsInt(last);
        int[] itemOfRating = ratings.items.elements();
        int itemCount = ratings.itemIds.size();
        int[] next = new int[itemCount];
        for (int n = from; n < to; n++) {
            next[itemOfRating[n]]++;
        }
        this.items =
                IntStream.range(0, itemCount).filter(item -> next[item] > 0).toArray();
        this.ends = new int[items.length];
        for (int position = 0, size = 0; position < items.length; position++) {
            ends[position] = size + next[items[position]];
            next[items[position]] = size;
            size = ends[position];
        }
        this.order = new int[to - from];
        this.raters = new char[to - from];
        for (int rater = 0, n = from; rater < raterCount; rater++) {
            for (int end = firstRating.applyAsInt(first + rater + 1); n < end; n++) {
                int place = next[itemOfRating[n]]++;
                order[place] = n - from;
                raters[place] = (char) rater;
            }
        }
    }

    /** For targets that are the ratings' own values. */
    void keepCodes(RatingValues values) {
        codes = new char[raters.length];
        for (int n = 0; n < codes.length; n++) {
            codes[n] = values.code(from + order[n]);
        }
        order = new int[0];
    }

    /** Each rating's target less its rater's offset, times their scale. Targets go by code, or else the block's start at {@code first}. */
    void residuals(double[] targets, int first, double[] offsets, double[] scales, double[] result) {
        for (int n = 0; n < raters.length; n++) {
            result[n] =
                    (targets[codes.length > 0 ? codes[n] : first + order[n]] - offsets[raters[n]]) * scales[raters[n]];
        }
    }
}
