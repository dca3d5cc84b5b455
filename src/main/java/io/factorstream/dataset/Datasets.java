package io.factorstream.dataset;

import io.factorstream.model.Attributes;
import io.factorstream.model.RatingTable;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The one reader of ratings and attributes files. A broken or ambiguous file gets a {@link DatasetException}. The path
 * {@code -} is standard input.
 */
public final class Datasets {
    private Datasets() {}

    /** Reads ratings with whichever attributes files are given. */
    public static Dataset read(Path ratings, @Nullable Path users, @Nullable Path items, ReadOptions options) {
        Map<String, Attributes> ofUsers = users == null ? Map.of() : readAttributes(users, Side.USER, options);
        Map<String, Attributes> ofItems = items == null ? Map.of() : readAttributes(items, Side.ITEM, options);
        Dataset rated = readRatings(ratings, options);
        if (users != null) {
            noticeUndescribed(users, Side.USER, rated.ratings().userIds(), ofUsers, options);
        }
        if (items != null) {
            noticeUndescribed(items, Side.ITEM, rated.ratings().itemIds(), ofItems, options);
        }
        return new Dataset(rated.ratings(), ofUsers, ofItems, rated.timed());
    }

    /** Reads ratings alone: the result has no attributes. */
    public static Dataset readRatings(Path path, ReadOptions options) {
        try (TextFile file = TextFile.open(path, options)) {
            return new RatingsReader(file, options).read();
        }
    }

    /** Reads attributes by id, in file order. */
    public static Map<String, Attributes> readAttributes(Path path, Side side, ReadOptions options) {
        try (TextFile file = TextFile.open(path, options)) {
            return new AttributesReader(file, side, options).read();
        }
    }

    /** Keeps one row of each user-item pair: the latest, and of equally late ones the last. May return its argument. */
    public static RatingTable latest(RatingTable ratings) {
        return Repeats.remove(ratings, Repeats.superseded(ratings));
    }

    private static void noticeUndescribed(
            Path path, Side side, List<String> rated, Map<String, Attributes> described, ReadOptions options) {
        List<String> absent =
                rated.stream().filter(id -> !described.containsKey(id)).toList();
        if (!absent.isEmpty()) {
            options.notices.accept(path + ": has no row for " + absent.size() + " of the " + rated.size() + " "
                    + side.role() + "s in the ratings, such as " + Cells.quote(absent.get(0))
                    + "; ids must match as text");
        }
    }
}
