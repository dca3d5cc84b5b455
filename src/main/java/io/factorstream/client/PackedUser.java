package io.factorstream.client;

import io.factorstream.avro.TopItem;
import io.factorstream.avro.UserPrediction;
import io.factorstream.model.posterior.Habits;
import io.factorstream.model.posterior.UserPosterior;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A user's record in a few arrays, since a client holds one for every user.
 *
 * @param numbers the mean, the covariance's lower triangle, the pattern and the covariates
 * @param top item ids, shared between users; their predictions are worked out again when they are asked for
 */
record PackedUser(
        long version,
        int ratings,
        int dim,
        int patternWidth,
        double[] numbers,
        double recentShift,
        long lastRatedAt,
        String[] top,
        double[] scores) {

    static PackedUser of(UserPrediction record) {
        return new PackedUser(
                record.getModelVersion(),
                record.getRatings(),
                record.getMean().size(),
                record.getPattern().size(),
                Stream.of(record.getMean(), record.getCovariance(), record.getPattern(), record.getCovariates())
                        .flatMap(List::stream)
                        .mapToDouble(Double::doubleValue)
                        .toArray(),
                record.getRecentShift(),
                record.getLastRatedAt(),
                record.getTop().stream().map(item -> item.getItemId().intern()).toArray(String[]::new),
                record.getTop().stream().mapToDouble(TopItem::getScore).toArray());
    }

    UserPosterior posterior(Habits habits) {
        double[] covariance = new double[dim * dim];
        int at = dim;
        for (int r = 0; r < dim; r++) {
            for (int c = 0; c <= r; c++) {
                covariance[r * dim + c] = numbers[at];
                covariance[c * dim + r] = numbers[at++];
            }
        }
        return new UserPosterior(
                ratings,
                Arrays.copyOf(numbers, dim),
                covariance,
                Arrays.copyOfRange(numbers, at, at + patternWidth),
                Arrays.copyOfRange(numbers, at + patternWidth, numbers.length),
                recentShift,
                lastRatedAt,
                habits);
    }
}
