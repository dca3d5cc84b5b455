package io.factorstream.model.version;

/**
 * How a user's noise follows from their ratings, as a multiple of everyone's. Their squares are the sum of their n ratings'
 * expected squared errors, each over its item's noise, so they come to about n for an average user.
 *
 * @param centre what a fit holds users' noise towards; it keeps the average over ratings at one
 * @param newcomer the noise of a user without ratings, which counts as {@code priorRatings} of them
 * @param squaresWeight corrects the squares for how far held-out ratings really fall
 * @param itemWeight does the same for the variance that an item's own uncertainty adds
 */
public record UserNoise(double centre, double priorRatings, double newcomer, double squaresWeight, double itemWeight) {
    /** Everyone has the same noise, as in the paper's models. */
    public static final UserNoise SHARED = new UserNoise(1, 0, 1, 0, 1);

    /** What held-out ratings then adjust. */
    public static UserNoise untuned(double centre) {
        return new UserNoise(centre, 10, 1, 1, 1);
    }

    public boolean isPerUser() {
        return priorRatings > 0;
    }

    public double of(double squares, double ratings) {
        return isPerUser() ? (priorRatings * newcomer + squaresWeight * squares) / (priorRatings + ratings) : 1;
    }
}
