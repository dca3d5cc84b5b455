package io.factorstream.dataset;

import io.factorstream.model.Attributes;
import io.factorstream.model.RatingTable;
import java.util.Map;

/**
 * Ratings in file order, with the attributes of users and items by id.
 *
 * @param timed whether the ratings came with times; if not, every timestamp is 0
 */
public record Dataset(
        RatingTable ratings, Map<String, Attributes> users, Map<String, Attributes> items, boolean timed) {}
