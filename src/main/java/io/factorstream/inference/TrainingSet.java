package io.factorstream.inference;

import io.factorstream.model.Attributes;
import io.factorstream.model.RatingTable;
import io.factorstream.model.covariates.Source;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Ratings, each user–item pair at most once, with the attributes of users and items by id. */
public record TrainingSet(RatingTable ratings, Map<String, Attributes> users, Map<String, Attributes> items) {
    public Attributes user(String id) {
        return users.getOrDefault(id, Attributes.NONE);
    }

    Attributes item(String id) {
        return items.getOrDefault(id, Attributes.NONE);
    }

    /** Those with ratings in order of appearance, then those with only attributes. */
    Stream<String> ids(Source side) {
        return side == Source.USER
                ? Stream.concat(ratings.userIds().stream(), users.keySet().stream())
                        .distinct()
                : Stream.concat(ratings.itemIds().stream(), items.keySet().stream())
                        .distinct();
    }

    /** The number of ratings of each user or item that has any. */
    public Map<String, Integer> counts(Source side) {
        Map<String, Integer> counts = new HashMap<>();
        List<String> ids = side == Source.USER ? ratings.userIds() : ratings.itemIds();
        int[] byPosition = new int[ids.size()];
        for (int row = 0; row < ratings.size(); row++) {
            byPosition[side == Source.USER ? ratings.user(row) : ratings.item(row)]++;
        }
        for (int position = 0; position < byPosition.length; position++) {
            counts.put(ids.get(position), byPosition[position]);
        }
        return counts;
    }
}
