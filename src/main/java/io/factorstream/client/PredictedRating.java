package io.factorstream.client;

import java.util.Map;

/**
 * What one model version expects a user to make of an item.
 *
 * @param mean clipped to the rating scale
 * @param lower with {@code upper}, a 90% interval, which is not clipped
 * @param knownUser false if the answer rests on the prior of a user; {@code knownItem} likewise
 * @param probabilities of each value, under labels such as "4" and "4.5", rising; empty where ratings take many values
 * @param chanceOfLiking the probability of a rating in the scale's top quarter
 * @param range the shortest on the scale that holds 90%
 */
public record PredictedRating(
        double mean,
        double stddev,
        double lower,
        double upper,
        long modelVersion,
        boolean knownUser,
        boolean knownItem,
        Map<String, Double> probabilities,
        double chanceOfLiking,
        Range range) {

    /** The ratings from {@code low} to {@code high}, and their probability together. */
    public record Range(double low, double high, double probability) {}

    /** Without probabilities, as the first release made it: the range is the interval, and the chance of liking NaN. */
    public PredictedRating(
            double mean,
            double stddev,
            double lower,
            double upper,
            long modelVersion,
            boolean knownUser,
            boolean knownItem) {
        this(
                mean,
                stddev,
                lower,
                upper,
                modelVersion,
                knownUser,
                knownItem,
                Map.of(),
                Double.NaN,
                new Range(lower, upper, 0.9));
    }
}
