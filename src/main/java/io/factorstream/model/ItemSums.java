package io.factorstream.model;

import java.util.Arrays;

/**
 * Adds raters' moments to their items' sums. Going user by user would read and write an item's whole row for every
 * rating, so raters are held in a block, and each item then takes all of its raters at once. That is done for one panel
 * of columns at a time, because a panel fits the cache and the block does not.
 */
final class ItemSums {
    static final int BLOCK_RATERS = 4096;

    /** At high ranks a block has fewer raters, to stay within this. */
    private static final int BLOCK_BYTES = 32 << 20;

    private static final int PANEL = 32;
    /** Rows come from memory many times faster when one short loop asks for several. */
    private static final int ROWS_AT_ONCE = 64;

    /** Per item, laid out by {@link SumsLayout}. */
    final double[][] rows;

    private final SumsLayout layout;
    private final double[][] moments;
    private final double[][] means;
    private final double[][] partial = new double[ROWS_AT_ONCE][PANEL];
    /** Per rating of the block, in the order added. */
    private char[] raterOf = {};

    private double[] residuals = {};
    private Kernels.Selection byItem = new Kernels.Selection(0);
    private int raters;
    private int size;

    ItemSums(SumsLayout layout, int itemCount, int expectedRaters) {
        this.layout = layout;
        this.rows = new double[itemCount][layout.width()];
        int panelSize = Math.min(blockRaters(layout), expectedRaters) * PANEL;
        this.moments = new double[(layout.fixedAt() + PANEL - 1) / PANEL][panelSize];
        this.means = new double[(layout.dim() + PANEL - 1) / PANEL][panelSize];
    }

    static int blockRaters(SumsLayout layout) {
        return Math.min(BLOCK_RATERS, BLOCK_BYTES / Double.BYTES / layout.fixedAt());
    }

    void clear() {
        for (double[] row : rows) {
            Arrays.fill(row, 0);
        }
    }

    /** Makes room for this many ratings, from at most {@link #blockRaters} raters. */
    void beginBlock(int ratings) {
        if (residuals.length < ratings) {
            residuals = new double[ratings + ratings / 8];
            raterOf = new char[residuals.length];
            byItem = new Kernels.Selection(residuals.length);
        }
        raters = 0;
        size = 0;
    }

    /** The rater of the ratings that follow: k, and the start of a row of sums for a residual of zero. */
    void beginRater(double[] k, double[] raterMoments) {
        spread(raterMoments, moments);
        spread(k, means);
        raters++;
    }

    private void spread(double[] values, double[][] panels) {
        for (int c = 0; c < values.length; c += PANEL) {
            System.arraycopy(values, c, panels[c / PANEL], raters * PANEL, Math.min(PANEL, values.length - c));
        }
    }

    void addRating(double residual) {
        raterOf[size] = (char) (raters - 1);
        residuals[size++] = residual;
    }

    /** Brings {@link #rows} up to date, once all of the block's ratings have been added. */
    void endBlock(RatingBlock block, Runnable breather) {
        int[] order = block.order();
        for (int n = 0; n < order.length; n++) {
            byItem.starts[n] = raterOf[order[n]] * PANEL;
            byItem.weights[n] = residuals[order[n]];
        }
        for (int first = 0; first < block.items().length; first += ROWS_AT_ONCE) {
            addSquares(block, first);
        }
        for (int panel = 0; panel < moments.length; panel++) {
            breather.run();
            addPanel(block, moments[panel], false, panel * PANEL, layout.fixedAt());
        }
        // Σ k ρ
        for (int panel = 0; panel < means.length; panel++) {
            addPanel(block, means[panel], true, panel * PANEL, layout.dim());
        }
    }

    /** Σ ρ². */
    private void addSquares(RatingBlock block, int first) {
        int count = Math.min(ROWS_AT_ONCE, block.items().length - first);
        for (int n = 0; n < count; n++) {
            int from = block.start(first + n);
            partial[n][0] = Dense.dot(byItem.weights, from, byItem.weights, from, block.ends()[first + n] - from);
        }
        for (int n = 0; n < count; n++) {
            rows[block.items()[first + n]][layout.squaresAt()] += partial[n][0];
            partial[n][0] = 0;
        }
    }

    private void addPanel(RatingBlock block, double[] panel, boolean weighted, int at, int columns) {
        int width = Math.min(PANEL, Kernels.padded(columns) - at);
        for (int first = 0; first < block.items().length; first += ROWS_AT_ONCE) {
            int count = Math.min(ROWS_AT_ONCE, block.items().length - first);
            for (int n = 0; n < count; n++) {
                byItem.from = block.start(first + n);
                byItem.to = block.ends()[first + n];
                if (weighted) {
                    Kernels.BEST.addWeightedRows(panel, byItem, width, partial[n], 0);
                } else {
                    Kernels.BEST.addRows(panel, byItem, width, partial[n], 0);
                }
            }
            for (int n = 0; n < count; n++) {
                Kernels.BEST.moveInto(partial[n], width, rows[block.items()[first + n]], at);
            }
        }
    }
}
