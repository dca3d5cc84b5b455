package io.factorstream.model.posterior;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.version.ModelVersion;

/**
 * What one version believes of a user. It means nothing beside another version's items.
 *
 * @param covariance row by row, at everyone's noise; the user's own multiplies it
 * @param pattern the sum of the rated items' pattern vectors
 * @param covariates the user's encoded attributes
 * @param recentShift what the user's latest errors add to a prediction for a time within an hour of
 *     {@code lastRatedAt}
 */
public record UserPosterior(
        int ratings,
        double[] mean,
        double[] covariance,
        double[] pattern,
        double[] covariates,
        double recentShift,
        long lastRatedAt,
        Habits habits) {
    /** A time at which no sitting is under way. */
    public static final long NO_TIME = Long.MAX_VALUE;

    public static UserPosterior of(ModelVersion version, Attributes attributes, Iterable<Rating> ratings) {
        return UserEvidence.of(version, attributes, ratings).posterior();
    }

    /** The shift for a rating at this time. A producer's clock may run a little ahead of the reader's. */
    public double shiftAt(long time) {
        if (isInSitting(time)) {
            return recentShift;
        }
        return habits.drift() == 0
                ? 0
                : habits.drift() * habits.fading().remaining((double) time - (double) lastRatedAt);
    }

    public boolean isInSitting(long time) {
        return time <= lastRatedAt + RecentRatings.SITTING_MILLIS && time >= lastRatedAt - RecentRatings.SITTING_MILLIS;
    }
}
