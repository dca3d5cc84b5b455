package io.factorstream.model.posterior;

import io.factorstream.model.version.Drift;
import io.factorstream.model.version.ItemTable;
import io.factorstream.model.version.ModelVersion;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A user's newest ratings by event time. Ratings given in one sitting err together, so the errors of these say
 * something about the next. Errors are taken under the current posterior, which keeps the term a function of the stored
 * ratings and not of their order of arrival.
 */
public final class RecentRatings {
    public static final long SITTING_MILLIS = 3_600_000;

    static final int USED = 8;

    /** The spare ones let a few retractions pass without reading the user's history again. */
    private static final int KEPT = USED + 2;

    private static final double NEWEST_WEIGHT = 0.25;
    private static final double MINUTE_MILLIS = 60_000;
    private static final double LAST_MINUTES_PRIOR = 2;
    private static final Comparator<Entry> OLDEST_FIRST =
            Comparator.comparingLong(Entry::timestamp).thenComparing(Entry::itemId);

    /** {@code target} is the rating less all that does not depend on the user's vector. */
    public record Entry(String itemId, long timestamp, double target) {}

    /**
     * What a user's newest ratings missed by.
     *
     * @param sitting the errors of the latest sitting, weighted by their order
     * @param lastMinutes their shrunken mean, weighted by their age
     * @param earlier the faded errors of the ratings before it
     */
    public record Errors(double sitting, double lastMinutes, double earlier) {
        public static final Errors NONE = new Errors(0, 0, 0);
    }

    private final List<Entry> newestFirst;

    RecentRatings(List<Entry> newestFirst) {
        this.newestFirst = new ArrayList<>(newestFirst);
    }

    List<Entry> entries() {
        return List.copyOf(newestFirst);
    }

    /** {@code held} counts the user's ratings before this one. */
    void add(Entry entry, int held) {
        int position = 0;
        while (position < newestFirst.size() && OLDEST_FIRST.compare(newestFirst.get(position), entry) > 0) {
            position++;
        }
        // Past the end of a partial list, a rating that is not listed may be newer than this one.
        if (position < newestFirst.size() || newestFirst.size() == held) {
            newestFirst.add(position, entry);
            if (newestFirst.size() > KEPT) {
                newestFirst.remove(KEPT);
            }
        }
    }

    void remove(String itemId) {
        newestFirst.removeIf(entry -> entry.itemId().equals(itemId));
    }

    boolean isEnoughFor(int held) {
        return newestFirst.size() >= Math.min(USED, held);
    }

    long lastTimestamp() {
        return newestFirst.isEmpty() ? 0 : newestFirst.get(0).timestamp();
    }

    /** For a user whose vector is (factors, intercept). Only under a {@code drift} that is possible do earlier ratings count. */
    Errors errors(Drift drift, ModelVersion version, double[] user) {
        ItemTable items = version.items();
        int rank = version.design().rank;
        double sitting = 0;
        double earlier = 0;
        double close = 0;
        double closeCount = LAST_MINUTES_PRIOR;
        double weight = NEWEST_WEIGHT;
        for (Entry entry : newestFirst.subList(0, Math.min(USED, newestFirst.size()))) {
            long age = lastTimestamp() - entry.timestamp();
            if (age > SITTING_MILLIS && !drift.isPossible()) {
                break;
            }
            int position = items.positionOf(entry.itemId());
            float[] loadings = position < 0 ? version.unknownItem().row() : items.means;
            int from = Math.max(0, position) * version.design().itemDim;
            double error = entry.target() - user[rank];
            for (int c = 0; c < rank; c++) {
                error -= user[c] * loadings[from + c];
            }
            if (age > SITTING_MILLIS) {
                earlier += weight * drift.remaining((double) age) * error;
            } else {
                sitting += weight * error;
                double closeness = Math.exp((double) -age / MINUTE_MILLIS);
                close += closeness * error;
                closeCount += closeness;
            }
            weight *= 1 - NEWEST_WEIGHT;
        }
        return new Errors(sitting, close / closeCount, earlier);
    }
}
