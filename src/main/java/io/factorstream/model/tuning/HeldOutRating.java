package io.factorstream.model.tuning;

import io.factorstream.model.version.UserNoise;
import java.util.Arrays;

/**
 * A rating that the items were solved without, and what was known just before it was given.
 *
 * @param mean unclipped, and without any shift
 * @param ratings how many the user had given, and {@code squares} their squares
 * @param sitting or {@code lastMinutes} is what the recency weight would multiply, as the drifts' weights would {@code userDrift} and {@code itemDrift}
 * @param recency what an item's drift makes of a rating of this age
 * @param given the user's earlier ratings, counted by value
 */
record HeldOutRating(
        double value,
        double mean,
        double userVariance,
        double itemVariance,
        double ratings,
        double squares,
        double sitting,
        double lastMinutes,
        double userDrift,
        double itemDrift,
        double recency,
        double[] given) {
    private static final int GIVEN_AT = 11;

    static HeldOutRating of(double[] row) {
        return new HeldOutRating(
                row[0],
                row[1],
                row[2],
                row[3],
                row[4],
                row[5],
                row[6],
                row[7],
                row[8],
                row[9],
                row[10],
                Arrays.copyOfRange(row, GIVEN_AT, row.length));
    }

    double[] toRow() {
        double[] head = {
            value,
            mean,
            userVariance,
            itemVariance,
            ratings,
            squares,
            sitting,
            lastMinutes,
            userDrift,
            itemDrift,
            recency
        };
        double[] row = Arrays.copyOf(head, GIVEN_AT + given.length);
        System.arraycopy(given, 0, row, GIVEN_AT, given.length);
        return row;
    }

    double variance(UserNoise noise) {
        return noise.of(squares, ratings) * userVariance + noise.itemWeight() * itemVariance;
    }
}
