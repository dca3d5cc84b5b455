package io.factorstream.model.posterior;

import io.factorstream.model.values.Probabilities;

/**
 * A Gaussian belief about a rating.
 *
 * @param mean clipped to the rating scale
 * @param unclippedMean the centre of the interval
 */
public record Prediction(double mean, double unclippedMean, double stddev) {
    /** The normal quantile that leaves 5% in each tail. */
    public static final double Z_90 = 1.6448536269514722;

    /** The 90% interval is not clipped: ends on the scale's limits would cover every extreme rating. */
    public double lower() {
        return unclippedMean - Z_90 * stddev;
    }

    public double upper() {
        return unclippedMean + Z_90 * stddev;
    }

    public boolean covers(double rating) {
        return rating >= lower() && rating <= upper();
    }

    /** P(y > threshold). */
    public double probabilityAbove(double threshold) {
        return Probabilities.normalBelow((unclippedMean - threshold) / stddev);
    }
}
