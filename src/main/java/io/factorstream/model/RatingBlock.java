package io.factorstream.model;

import java.util.stream.IntStream;

/**
 * A stretch of a shard's ratings, regrouped by item.
 *
 * @param items those that have ratings in it, in rising order
 * @param ends for each of them, where its ratings stop in {@code order}
 * @param order the ratings' positions, counted from the stretch's start
 */
record RatingBlock(int[] items, int[] ends, int[] order) {
    /** A counting sort of itemOfRating[from] up to itemOfRating[to]. */
    static RatingBlock of(int[] itemOfRating, int from, int to, int itemCount) {
        int[] next = new int[itemCount];
        for (int n = from; n < to; n++) {
            next[itemOfRating[n]]++;
        }
        int[] items =
                IntStream.range(0, itemCount).filter(item -> next[item] > 0).toArray();
        int[] ends = new int[items.length];
        for (int position = 0, size = 0; position < items.length; position++) {
            ends[position] = size + next[items[position]];
            next[items[position]] = size;
            size = ends[position];
        }
        int[] order = new int[to - from];
        for (int n = from; n < to; n++) {
            order[next[itemOfRating[n]]++] = n - from;
        }
        return new RatingBlock(items, ends, order);
    }

    int start(int position) {
        return position == 0 ? 0 : ends[position - 1];
    }
}
