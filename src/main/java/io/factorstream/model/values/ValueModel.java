package io.factorstream.model.values;

import io.factorstream.model.linalg.Dense;
import org.jspecify.annotations.Nullable;

/**
 * Turns a Gaussian prediction into the probability of each value: a softmax over the values, on features of the prediction and
 * of how often the user has given each.
 */
public final class ValueModel {
    public static final int FEATURES = 9;
    public static final ValueModel NONE = normal(ValueSet.NONE, new double[0]);

    /** Keeps a learned curve from being followed far beyond the errors that it was learned on. */
    private static final double MOST_DEVIATIONS = 6;

    /** A user's own shares of the values lean on everyone's as if on this many more ratings. */
    private static final double LIGHT_SMOOTHING = 5;

    private static final double HEAVY_SMOOTHING = 20;

    /** No value is ruled out. */
    private static final double LEAST_ODDS = 1e-6;

    private final ValueSet values;
    private final double[] shares;
    private final double[] weights;
    private final double centre;
    private final double spread;

    /**
     * @param shares of each value among all ratings, none of them zero
     * @param weights one for each feature, then a constant for each value
     */
    public ValueModel(ValueSet values, double[] shares, double[] weights) {
        this.values = values;
        this.shares = shares.clone();
        this.weights = weights.clone();
        this.centre = Dense.dot(shares, values.toArray());
        double variance = 0;
        for (int n = 0; n < shares.length; n++) {
            variance += shares[n] * (values.get(n) - centre) * (values.get(n) - centre);
        }
        this.spread = variance > 0 ? Math.sqrt(variance) : 1;
    }

    /** Before anything is learned: the normal curve, cut half way between the values. */
    public static ValueModel normal(ValueSet values, double[] shares) {
        double[] weights = new double[FEATURES + values.size()];
        weights[0] = 1;
        return new ValueModel(values, shares, weights);
    }

    public ValueSet values() {
        return values;
    }

    public double[] shares() {
        return shares.clone();
    }

    public double[] weights() {
        return weights.clone();
    }

    /** Null where ratings take many values. {@code given} counts the user's ratings by value, or is empty. */
    public @Nullable Probabilities probabilities(double mean, double stddev, double[] given) {
        if (values.isEmpty()) {
            return null;
        }
        double[] chances = new double[values.size()];
        softmax(features(mean, stddev, given), weights, chances);
        for (int n = 0; n < chances.length; n++) {
            chances[n] = (chances[n] + LEAST_ODDS) / (1 + chances.length * LEAST_ODDS);
        }
        return new Probabilities(values, chances);
    }

    /** The features of each value in turn. None depends on the ratings' units. */
    public double[] features(double mean, double stddev, double[] given) {
        double ratings = 0;
        double lean = 0;
        for (int n = 0; n < given.length; n++) {
            ratings += given[n];
            lean += given[n] * standardised(values.get(n));
        }
        lean /= ratings + LIGHT_SMOOTHING;
        double expected = capped(standardised(mean));
        double[] normal = Probabilities.ofNormal(values, mean, stddev).chances();
        double[] features = new double[values.size() * FEATURES];
        for (int n = 0, at = 0; n < normal.length; n++) {
            double value = standardised(values.get(n));
            double deviations = capped((values.get(n) - mean) / stddev);
            double lift = given.length == 0 ? 0 : given[n] / shares[n];
            features[at++] = Math.log(normal[n]);
            features[at++] = deviations * deviations / 2;
            features[at++] = Math.abs(deviations);
            features[at++] = (value - expected) * (value - expected) / 2;
            features[at++] = Math.abs(value - expected);
            features[at++] = Math.log1p(lift / LIGHT_SMOOTHING);
            features[at++] = Math.log1p(lift / HEAVY_SMOOTHING);
            features[at++] = value * lean;
            features[at++] = n == 0 || n == normal.length - 1 ? capped(Math.log(stddev / spread)) : 0;
        }
        return features;
    }

    private double standardised(double rating) {
        return (rating - centre) / spread;
    }

    private static double capped(double deviations) {
        return Math.max(-MOST_DEVIATIONS, Math.min(MOST_DEVIATIONS, deviations));
    }

    /** Fills {@code chances}, one for each value. */
    public static void softmax(double[] features, double[] weights, double[] chances) {
        double highest = Double.NEGATIVE_INFINITY;
        for (int n = 0; n < chances.length; n++) {
            chances[n] = weights[FEATURES + n] + Dense.dot(features, n * FEATURES, weights, 0, FEATURES);
            highest = Math.max(highest, chances[n]);
        }
        double sum = 0;
        for (int n = 0; n < chances.length; n++) {
            chances[n] = Math.exp(chances[n] - highest);
            sum += chances[n];
        }
        for (int n = 0; n < chances.length; n++) {
            chances[n] /= sum;
        }
    }
}
