package io.factorstream.model.choice;

import io.factorstream.model.TopList;
import io.factorstream.model.activity.ItemActivity;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.picks.History;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * The exact top of the catalogue for one history. It scores the history's neighbours, and of the other items only those
 * whose block's best case could enter the list. Not thread-safe.
 */
public final class ChoiceRanker {
    /** For lists that no rating bears on. */
    public static final ToDoubleFunction<String> NO_RATINGS = itemId -> 0;

    /** Covers single-precision rounding in the bounds. */
    private static final double SLACK = 1e-3;

    /** What an untried item gains if it is described just as the history is. */
    private static final double PROMISE = 8;

    private static final int CROWD_SIGNALS = Signal.TASTE.ordinal();
    private static final int BLOCK = 1 << Crowd.BLOCK_BITS;

    final LiveChoices items;
    final Profile profile;
    final double[] weights;

    private final ToDoubleFunction<String> liking;
    private final double[] signals = new double[Signal.COUNT];
    private final double[] lowest = new double[Signal.COUNT];
    /** Both tastes at their weights. */
    private final float[] taste = new float[ChoiceTable.PATTERN_WIDTH];

    private final double mostFromTaste;
    private final TagCeiling tags;

    /** {@code liking} gives what the expected rating adds to an item's score, which is never above zero. */
    public ChoiceRanker(LiveChoices items, History history, ToDoubleFunction<String> liking) {
        this(items, new Profile(items, history), items.model().parameters().weights(), liking);
    }

    public ChoiceRanker(LiveChoices items, Profile profile, SignalWeights all, ToDoubleFunction<String> liking) {
        this.items = items;
        this.profile = profile;
        this.weights = all.mixed(profile.mix());
        this.liking = liking;
        Patterns.add(taste, weights[Signal.TASTE.ordinal()], profile.taste, 0);
        Patterns.add(taste, weights[Signal.RECENT_TASTE.ordinal()], profile.recentTaste, 0);
        this.mostFromTaste = Math.sqrt(Patterns.dot(taste, taste, 0));
        this.tags = new TagCeiling(
                items.table,
                profile.tags,
                weights[Signal.ATTRIBUTES.ordinal()],
                profile.recentTags,
                weights[Signal.RECENT_ATTRIBUTES.ordinal()]);
    }

    public double score(int item) {
        return beforeLiking(item) + liking.applyAsDouble(items.idOf(item));
    }

    /** At least the score, and quicker. */
    public double beforeLiking(int item) {
        profile.fill(item, signals);
        return Dense.dot(weights, signals) - profile.aversion(item, signals) + promise(item);
    }

    /** An item that the version lacks has no audience and no neighbours yet, so its attributes stand in until it has takers. */
    private double promise(int item) {
        double untried =
                item < items.table.size() ? 0 : Math.max(0, 1 - (double) items.takers(item) / ItemActivity.YOUNG);
        return PROMISE * untried * signals[Signal.ATTRIBUTES.ordinal()];
    }

    /** The best {@code limit} of the items whose numbers are not {@code refused} and whose ids are {@code eligible}. */
    public List<RankedItem> top(int limit, IntPredicate refused, Predicate<String> eligible) {
        return best(new Search(limit, refused, eligible), limit, Integer.MAX_VALUE);
    }

    /** The same among the history's neighbours and about so many of the most taken items. */
    public List<RankedItem> topOfHead(int limit, int head, IntPredicate refused) {
        return best(new Search(limit, refused, id -> true), limit, head / BLOCK);
    }

    private static List<RankedItem> best(Search search, int limit, int blocks) {
        if (search.size > 0 && limit > 0) {
            // The most taken items set a bar that most neighbours fail at a glance.
            search.scan(0);
            search.visitNeighbours();
            for (int block = 1; block < Math.min(blocks, search.ceilings.length); block++) {
                search.scan(block);
            }
        }
        return search.best.toList();
    }

    private final class Search {
        private final int size = items.size();
        /** Per block, the most that the crowd, the audience and the tags can give an item. */
        private final double[] ceilings = new double[(size + BLOCK - 1) / BLOCK];

        private final TopList<RankedItem> best;
        private final IntPredicate refused;
        private final Predicate<String> eligible;

        Search(int limit, IntPredicate refused, Predicate<String> eligible) {
            this.best = RankedItem.best(limit);
            this.refused = refused;
            this.eligible = eligible;
            for (int block = 0; block < ceilings.length; block++) {
                profile.trends().fillRange(block, lowest, signals);
                double reach = block < items.table.blockReaches.length ? items.table.blockReaches[block] : 0;
                ceilings[block] =
                        tags.most + Math.max(0, weights[Signal.AUDIENCE.ordinal()]) * Profile.audience(reach) + SLACK;
                ceilings[block] += Math.min(size, (block + 1) * BLOCK) > items.table.size() && !profile.tags.isEmpty()
                        ? PROMISE
                        : 0;
                for (int c = 0; c < CROWD_SIGNALS; c++) {
                    ceilings[block] += weights[c] * (weights[c] > 0 ? signals[c] : lowest[c]);
                }
            }
        }

        void visitNeighbours() {
            TableCeiling tables = new TableCeiling(profile, weights);
            for (int item : profile.neighbours.items()) {
                if (item >= BLOCK && item < size) {
                    double ceiling = ceilings[item / BLOCK] + tables.of(item);
                    if (ceiling + mostFromTaste >= best.bar() && mayEnter(item, ceiling)) {
                        consider(item);
                    }
                }
            }
        }

        void scan(int block) {
            if (block > 0 && ceilings[block] + mostFromTaste < best.bar()) {
                return;
            }
            for (int item = block * BLOCK; item < Math.min(size, (block + 1) * BLOCK); item++) {
                if (block == 0 || (mayEnter(item, ceilings[block]) && !profile.isNeighbour(item))) {
                    consider(item);
                }
            }
        }

        private boolean mayEnter(int item, double ceiling) {
            double spare = ceiling + items.along(taste, item) - best.bar();
            return spare >= tags.most
                    || (spare >= 0 && (items.changed(item) != null || spare >= tags.most - tags.of(item)));
        }

        private void consider(int item) {
            double score = refused.test(item) ? Double.NaN : beforeLiking(item);
            if (score >= best.bar()) {
                String id = items.idOf(item);
                score += liking.applyAsDouble(id);
                if (score >= best.bar() && eligible.test(id)) {
                    best.offer(new RankedItem(id, item, score));
                }
            }
        }
    }
}
