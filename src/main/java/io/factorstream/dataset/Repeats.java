package io.factorstream.dataset;

import io.factorstream.model.RatingTable;
import java.util.Arrays;
import java.util.BitSet;

/** Finds repeated user-item pairs with four bytes a rating, where a hash map of pairs would take about thirty. */
final class Repeats {
    private static final int NONE = -1;

    private Repeats() {}

    /** The rows that lose to a later time, or to a later row of the same time. */
    static BitSet superseded(RatingTable ratings) {
        int[] lastOfUser = new int[ratings.userIds().size()];
        int[] previous = new int[ratings.size()];
        Arrays.fill(lastOfUser, NONE);
        for (int row = 0; row < previous.length; row++) {
            previous[row] = lastOfUser[ratings.user(row)];
            lastOfUser[ratings.user(row)] = row;
        }
        int[] winner = new int[ratings.itemIds().size()];
        int[] winnersUser = new int[winner.length];
        Arrays.fill(winnersUser, NONE);
        BitSet superseded = new BitSet();
        for (int user = 0; user < lastOfUser.length; user++) {
            for (int row = lastOfUser[user]; row != NONE; row = previous[row]) {
                int item = ratings.item(row);
                if (winnersUser[item] != user) {
                    winnersUser[item] = user;
                    winner[item] = row;
                } else if (ratings.timestamp(row) > ratings.timestamp(winner[item])) {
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
