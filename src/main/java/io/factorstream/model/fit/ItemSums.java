package io.factorstream.model.fit;

import io.factorstream.model.covariates.Design;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * Adds raters' moments to their items' sums. Going user by user would read and write an item's whole row for every
 * rating, so raters are held in a block, and each item then takes all of its raters at once. That is done for one panel
 * of columns at a time, because a panel fits the cache and the block does not.
 */
final class ItemSums {
    static final int BLOCK_RATERS = 8192;

    /** At high ranks a block has fewer raters, to stay within this. */
    private static final int BLOCK_BYTES = 32 << 20;

    /** A block of busy raters ends early, once it has enough ratings to pay for a pass over the items. */
    private static final int ENOUGH_PER_ITEM = 20;

    private static final int ENOUGH_AT_LEAST = 1 << 16;
    private static final int PANEL = 32;

    /** The default collector starts a large array on a cache line. With its header, this many numbers fill that line. */
    private static final int LEAD = 6;
    /** The most that {@link #running} may take. */
    static final int RUNNING_BYTES = 128 << 20;

    /** Per item, laid out by {@link SumsLayout}. */
    final double[][] rows;

    private final SumsLayout layout;
    private final Runnable breather;
    private final List<RatingBlock> blocks;

    /** For each rater of the block: a row of sums for a residual of zero, k, and what to take off their targets. */
    private final double[][] moments;

    private final double[][] means;
    private final double[] offsets;
    private final double[] scales;

    /**
     * The sums of the first items, panel by panel, so that a pass over a panel moves through memory in order. Items are
     * numbered as they first appear, so those that there is no room for are rarely rated.
     */
    private final double[][] running;

    private final int runningItems;

    /** Without fixed columns the numbers of the shard's values, and otherwise the block's targets. */
    private final double[] targets;

    private final boolean targetsAreValues;
    private final Kernels.Selection byItem;
    private int block;
    private int raters;

    /** A rater is a user, or under slopes a single rating. */
    ItemSums(Design design, PackedRatings ratings, int runningBytes, Runnable breather) {
        this.layout = SumsLayout.of(design);
        this.breather = breather;
        int itemCount = ratings.itemIds.size();
        int raterCount = layout.coupled() ? ratings.items.size() : ratings.users();
        int perBlock = Math.min(Math.min(BLOCK_RATERS, BLOCK_BYTES / Double.BYTES / layout.fixedAt()), raterCount);
        this.blocks = cut(ratings, raterCount, perBlock);
        int longest = blocks.stream().mapToInt(each -> each.raters.length).max().orElse(0);
        this.rows = new double[itemCount][layout.width()];
        this.moments = new double[(layout.fixedAt() + PANEL - 1) / PANEL][start(perBlock)];
        this.means = new double[(layout.dim() + PANEL - 1) / PANEL][start(perBlock)];
        this.offsets = new double[perBlock];
        this.scales = new double[perBlock];
        this.runningItems =
                blocks.size() > 1 ? Math.min(itemCount, runningBytes / Double.BYTES / PANEL / moments.length) : 0;
        this.running = new double[moments.length][start(runningItems)];
        this.targetsAreValues = !design.hasColumns();
        this.targets = targetsAreValues ? ratings.values.numbers() : new double[longest];
        this.byItem = new Kernels.Selection(longest);
        if (targetsAreValues && ratings.values.isCoded()) {
            blocks.forEach(each -> each.keepCodes(ratings.values));
        }
    }

    private List<RatingBlock> cut(PackedRatings ratings, int raterCount, int mostRaters) {
        IntUnaryOperator firstRating = layout.coupled() ? rater -> rater : ratings.starts::getInt;
        long enough = Math.max(ENOUGH_AT_LEAST, (long) ENOUGH_PER_ITEM * ratings.itemIds.size());
        List<RatingBlock> all = new ArrayList<>();
        int first = 0;
        for (int end = 1; end <= raterCount; end++) {
            if (end == raterCount
                    || end - first == mostRaters
                    || firstRating.applyAsInt(end) - firstRating.applyAsInt(first) >= enough) {
                all.add(new RatingBlock(ratings, firstRating, first, end));
                first = end;
            }
        }
        return all;
    }

    /** Where a rater's or an item's numbers stand in a panel. */
    private static int start(int row) {
        return LEAD + row * PANEL;
    }

    void begin() {
        for (double[] row : rows) {
            Arrays.fill(row, 0);
        }
        block = 0;
        raters = 0;
    }

    /** Where the model has columns, each rating's target is set before its rater is added. */
    void setTarget(int rating, double target) {
        targets[rating - blocks.get(block).from] = target;
    }

    /** The next rater, whose residuals are their targets less {@code offset}, times {@code scale}. */
    void addRater(double[] k, double[] raterMoments, double offset, double scale) {
        spread(raterMoments, moments);
        spread(k, means);
        scales[raters] = scale;
        offsets[raters++] = offset;
        if (raters == blocks.get(block).raterCount) {
            add(blocks.get(block++));
            raters = 0;
        }
    }

    private void spread(double[] values, double[][] panels) {
        for (int c = 0; c < values.length; c += PANEL) {
            System.arraycopy(values, c, panels[c / PANEL], start(raters), Math.min(PANEL, values.length - c));
        }
    }

    private void add(RatingBlock full) {
        regroup(full);
        for (int panel = 0; panel < moments.length; panel++) {
            breather.run();
            addPanel(full, panel);
        }
    }

    private void regroup(RatingBlock full) {
        full.residuals(targets, targetsAreValues ? full.from : 0, offsets, scales, byItem.weights);
        for (int n = 0; n < full.raters.length; n++) {
            byItem.starts[n] = start(full.raters[n]);
        }
    }

    private void addPanel(RatingBlock full, int panel) {
        int first = panel * PANEL;
        int width = Math.min(PANEL, Kernels.padded(layout.fixedAt()) - first);
        int meansWidth = Math.min(PANEL, Kernels.padded(layout.dim()) - first);
        boolean hasSquares = layout.squaresAt() / PANEL == panel;
        byItem.to = 0;
        for (int n = 0; n < full.items.length; n++) {
            int item = full.items[n];
            double[] target = item < runningItems ? running[panel] : rows[item];
            int at = item < runningItems ? start(item) : first;
            byItem.from = byItem.to;
            byItem.to = full.ends[n];
            Kernels.BEST.addRows(moments[panel], byItem, width, target, at);
            if (meansWidth > 0) {
                // Σ k ρ
                Kernels.BEST.addWeightedRows(means[panel], byItem, meansWidth, target, at);
            }
            if (hasSquares) {
                // Σ ρ²
                target[at + layout.squaresAt() - first] +=
                        Dense.dot(byItem.weights, byItem.from, byItem.weights, byItem.from, byItem.to - byItem.from);
            }
        }
    }

    /** Brings {@link #rows} up to date after the last block. */
    void finish() {
        int columns = Kernels.padded(layout.fixedAt());
        for (int item = 0; item < runningItems; item++) {
            for (int c = 0; c < columns; c += PANEL) {
                Kernels.BEST.moveInto(running[c / PANEL], start(item), Math.min(PANEL, columns - c), rows[item], c);
            }
        }
    }
}
