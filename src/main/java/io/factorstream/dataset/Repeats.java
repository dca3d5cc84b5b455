package io.factorstream.dataset;

import io.factorstream.model.RatingTable;
import java.util.Arrays;
import java.util.BitSet;

/** Finds repeated user-item pairs with eight bytes a rating, where a hash map of pairs would take about thirty. */
final class Repeats {
    private static final int NONE = -1;

    private Repeats() {}

    /** The rows that lose to a later time, or to a later row of the same time. */
    static BitSet superseded(RatingTable ratings) {
        int[] rows = ratings.rowsByUser();
        int[] items = Arrays.stream(rows).parallel().map(ratings::item).toArray();
        int[] winner = new int[ratings.itemIds().size()];
        int[] winnersUser = new int[winner.length];
        Arrays.fill(winnersUser, NONE);
        BitSet superseded = new BitSet();
        int[] counts = ratings.countsByUser();
        for (int user = 0, at = 0; user < counts.length; user++) {
            for (int end = at + counts[user]; at < end; at++) {
                int item = items[at];
                int row = rows[at];
                if (winnersUser[item] != user) {
                    winnersUser[item] = user;
                    winner[item] = row;
                } else if (ratings.timestamp(row) >= ratings.timestamp(winner[item])) {
                    superseded.set(winner[item]);
                    winner[item] = row;
                } else {
                    superseded.set(row);
                }
            }
        }
        return superseded;
    }

    static RatingTable remove(RatingTable ratings, BitSet rows) {
        return rows.isEmpty() ? ratings : ratings.filter(row -> !rows.get(row));
    }
}
