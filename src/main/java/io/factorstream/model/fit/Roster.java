package io.factorstream.model.fit;

import java.util.List;

/**
 * The items of one item shard that one user shard has ratings of. Their rows and sums travel in this order.
 *
 * @param firstDays the day of each one's first rating there
 */
public record Roster(List<String> itemIds, int[] counts, int[] firstDays) {}
