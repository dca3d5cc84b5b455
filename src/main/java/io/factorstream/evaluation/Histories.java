package io.factorstream.evaluation;

import io.factorstream.model.Rating;
import io.factorstream.model.RatingTable;
import io.factorstream.model.linalg.Moments;
import java.util.HashMap;
import java.util.Map;

/** How many ratings each user and item has had, and how widely each user's lie. */
final class Histories {
    private final Map<String, Moments> users = new HashMap<>();
    private final Map<String, Integer> items = new HashMap<>();

    static Histories of(RatingTable ratings) {
        Histories histories = new Histories();
        Moments[] byUser = ratings.userIds().stream().map(histories::ofUser).toArray(Moments[]::new);
        int[] byItem = new int[ratings.itemIds().size()];
        for (int row = 0; row < ratings.size(); row++) {
            byUser[ratings.user(row)].add(ratings.value(row));
            byItem[ratings.item(row)]++;
        }
        for (int item = 0; item < byItem.length; item++) {
            histories.items.put(ratings.itemIds().get(item), byItem[item]);
        }
        return histories;
    }

    void add(Rating rating) {
        ofUser(rating.userId()).add(rating.value());
        items.merge(rating.itemId(), 1, Integer::sum);
    }

    Moments ofUser(String userId) {
        return users.computeIfAbsent(userId, id -> new Moments());
    }

    int ofItem(String itemId) {
        return items.getOrDefault(itemId, 0);
    }
}
