package io.factorstream.model;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * Adds raters' moments to their items' sums. Going user by user would read and write an item's whole row for every
 * rating, so raters are held in a block that fits the cache, and each item then takes all of its raters at once.
 */
final class ItemSums {
    private static final int BLOCK_RATERS = 2048;

    /** Per item, laid out by {@link SumsLayout}. */
    final double[][] rows;

    private final SumsLayout layout;
    private final int momentsWidth;
    private final int meansWidth;
    private final int capacity;
    private final double[] moments;
    private final double[] means;
    private int raters;

    private final IntArrayList items = new IntArrayList();
    private final IntArrayList ratersOf = new IntArrayList();
    private final DoubleArrayList residuals = new DoubleArrayList();

    /** Per item: its ratings in the block, and during a flush where its next one goes. */
    private final int[] counts;

    private final IntArrayList touched = new IntArrayList();
    private int[] momentStarts = {};
    private int[] meanStarts = {};
    private double[] sortedResiduals = {};

    ItemSums(SumsLayout layout, int itemCount, int expectedRaters) {
        this.layout = layout;
        this.rows = new double[itemCount][layout.width()];
        this.counts = new int[itemCount];
        this.momentsWidth = Kernels.padded(layout.fixedAt());
        this.meansWidth = Kernels.padded(layout.dim());
        this.capacity = Math.max(1, Math.min(BLOCK_RATERS, expectedRaters));
        this.moments = new double[capacity * momentsWidth];
        this.means = new double[capacity * meansWidth];
    }

    void clear() {
        for (double[] row : rows) {
            Arrays.fill(row, 0);
        }
    }

    /** The rater of the ratings that follow: k, and the start of a row of sums for a residual of zero. */
    void beginRater(double[] k, double[] raterMoments) {
        if (raters == capacity) {
            flush();
        }
        System.arraycopy(raterMoments, 0, moments, raters * momentsWidth, raterMoments.length);
        System.arraycopy(k, 0, means, raters * meansWidth, k.length);
        raters++;
    }

    void addRating(int item, double residual) {
        if (counts[item]++ == 0) {
            touched.add(item);
        }
        items.add(item);
        ratersOf.add(raters - 1);
        residuals.add(residual);
    }

    /** Brings {@link #rows} up to date. */
    void flush() {
        sortByItem();
        int from = 0;
        for (int position = 0; position < touched.size(); position++) {
            int item = touched.getInt(position);
            addToRow(rows[item], from, counts[item]);
            from = counts[item];
            counts[item] = 0;
        }
        touched.clear();
        items.clear();
        ratersOf.clear();
        residuals.clear();
        raters = 0;
    }

    private void addToRow(double[] row, int from, int to) {
        Kernels.BEST.addRows(moments, momentStarts, from, to, momentsWidth, row);
        // Σ k ρ and Σ ρ²
        Kernels.BEST.addWeightedRows(means, meanStarts, sortedResiduals, from, to, meansWidth, row);
        row[layout.squaresAt()] += Dense.dot(sortedResiduals, from, sortedResiduals, from, to - from);
    }

    /** A counting sort, after which an item's count is where its ratings end. */
    private void sortByItem() {
        int size = items.size();
        if (momentStarts.length < size) {
            momentStarts = new int[size + size / 4];
            meanStarts = new int[momentStarts.length];
            sortedResiduals = new double[momentStarts.length];
        }
        int next = 0;
        for (int position = 0; position < touched.size(); position++) {
            int item = touched.getInt(position);
            int count = counts[item];
            counts[item] = next;
            next += count;
        }
        for (int n = 0; n < size; n++) {
            int at = counts[items.getInt(n)]++;
            momentStarts[at] = ratersOf.getInt(n) * momentsWidth;
            meanStarts[at] = ratersOf.getInt(n) * meansWidth;
            sortedResiduals[at] = residuals.getDouble(n);
        }
    }
}
