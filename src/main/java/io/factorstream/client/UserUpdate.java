package io.factorstream.client;

import java.util.List;

/**
 * A change in what is predicted for a user.
 *
 * @param removed whether the user has been erased, or has nothing left; the other fields are then zero or empty
 * @param ratings how many ratings the user now has
 * @param top the best items that the user has not rated, best first
 */
public record UserUpdate(String userId, boolean removed, long modelVersion, int ratings, List<Recommendation> top) {}
