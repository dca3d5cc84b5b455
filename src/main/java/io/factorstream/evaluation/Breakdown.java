package io.factorstream.evaluation;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a model's ratings are right and where they are not. In time order it covers the second half of the rows, and a
 * history is what came before the rating; on a split it is the training data.
 *
 * @param all every rating that the other parts draw on
 * @param groups in the order of {@link Group}; some may be empty
 * @param byUserHistory by how many ratings the user had, from none up; {@code byItemHistory} likewise
 * @param values null where ratings take many values
 */
public record Breakdown(
        Errors all,
        Map<Group, Errors> groups,
        List<Band> byUserHistory,
        List<Band> byItemHistory,
        @Nullable ValueScores values) {
    /** Ratings on which intervals tend to go wrong. */
    public enum Group {
        STEADY_USERS("steadyUsers", "steady users"),
        ERRATIC_USERS("erraticUsers", "erratic users"),
        NEW_USERS("newUsers", "new users"),
        HEAVY_USERS("heavyUsers", "heavy users"),
        RARE_ITEMS("rareItems", "rare items"),
        POPULAR_ITEMS("popularItems", "popular items");

        private final String key;
        private final String label;

        Group(String key, String label) {
            this.key = key;
            this.label = label;
        }

        public String key() {
            return key;
        }

        public String label() {
            return label;
        }
    }

    /** The ratings whose history is at least {@code from} long, and shorter than the next band's. */
    public record Band(int from, Errors errors) {}

    /** The ratings of users who had none. */
    public Errors usersFirst() {
        return byUserHistory.get(0).errors();
    }

    /** The ratings of items that had none. */
    public Errors itemsFirst() {
        return byItemHistory.get(0).errors();
    }
}
