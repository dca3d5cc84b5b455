package io.factorstream.client;

/**
 * An item in a user's list.
 *
 * @param score how likely the user is to pick the item and like it; it compares items within one list only
 * @param mean the predicted rating
 */
public record Recommendation(String itemId, double score, double mean, double stddev, long modelVersion) {}
