package io.factorstream.stream.status;

import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The part of a user task's {@link TaskCounters} that tells how often users take what their lists hold. */
public final class ListHits {
    /** The rates rest on about this many of a partition's latest takes. Hits are rare, so they need more than an error does. */
    private static final int WINDOW = 2000;

    private long takes;
    private double weight;
    private double listed;
    private double trending;

    /**
     * The whole cluster's.
     *
     * @param takes all that were ever scored
     * @param hitRate the share of the latest that were in the first ten of the user's list
     * @param trendingHitRate the same for a list of the trending items that the user had not taken
     */
    public record Rates(long takes, double hitRate, double trendingHitRate) {}

    public void add(boolean wasListed, boolean wasTrending) {
        double kept = 1 - 1.0 / WINDOW;
        takes++;
        weight = kept * weight + 1;
        listed = kept * listed + (wasListed ? 1 : 0);
        trending = kept * trending + (wasTrending ? 1 : 0);
    }

    boolean isEmpty() {
        return takes == 0;
    }

    /** Null before any take. */
    static @Nullable Rates rates(Stream<ListHits> tasks) {
        ListHits all = new ListHits();
        tasks.forEach(task -> {
            all.takes += task.takes;
            all.weight += task.weight;
            all.listed += task.listed;
            all.trending += task.trending;
        });
        return all.isEmpty() ? null : new Rates(all.takes, all.listed / all.weight, all.trending / all.weight);
    }

    void writeTo(ValueWriter out) {
        out.whole(takes).number(weight).number(listed).number(trending);
    }

    void readFrom(ValueReader in) {
        takes = in.whole();
        weight = in.number();
        listed = in.number();
        trending = in.number();
    }
}
