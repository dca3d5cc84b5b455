package io.factorstream.client;

/**
 * What one model version expects a user to make of an item.
 *
 * @param mean clipped to the rating scale
 * @param lower with {@code upper}, a 90% interval, which is not clipped
 * @param knownUser false if the answer rests on the prior of a user; {@code knownItem} likewise
 */
public record PredictedRating(
        double mean,
        double stddev,
        double lower,
        double upper,
        long modelVersion,
        boolean knownUser,
        boolean knownItem) {}
