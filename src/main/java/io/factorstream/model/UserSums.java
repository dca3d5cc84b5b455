package io.factorstream.model;

import java.util.Arrays;

/** One user's sums over their ratings in an iteration, gathered a batch at a time: P = Σ E[g g'] / ψ and h = Σ g r / ψ. */
final class UserSums {
    /** The rows of this many items stay in the nearest cache while the kernels pass over them. */
    private static final int BATCH = 64;

    private final Design design;
    private final ItemLayout layout;
    private final int side;
    private final int variances;
    private final int width;
    /** With slopes g depends on the rating, so the table holds a batch's ratings. Otherwise it holds every item. */
    private final boolean perRating;
    /** In each row g / √ψ, then Var l / ψ. */
    private final double[] table;

    private final double[] rootWeights;
    private final Kernels.Selection batch = new Kernels.Selection(BATCH);
    private final double[] square;
    private final double[] columnSums;
    private final double[] shift;

    UserSums(Design design, int itemCount) {
        this.design = design;
        this.layout = design.itemLayout();
        this.side = Kernels.padded(design.userDim);
        this.variances = design.spec().learnsPriors() ? design.rank : 0;
        this.width = Kernels.padded(design.userDim + variances);
        this.perRating = design.slopeWidth() > 0;
        int slots = perRating ? BATCH : itemCount;
        this.table = new double[Math.multiplyExact(slots, width)];
        this.rootWeights = new double[slots];
        this.square = new double[side * side];
        this.columnSums = new double[width];
        this.shift = new double[side];
    }

    /** Takes the items' rows for an iteration. */
    void begin(double[][] rows) {
        double[] one = {1};
        for (int item = 0; item < rows.length && !perRating; item++) {
            describe(item, rows[item], one);
        }
    }

    private void describe(int slot, double[] row, double[] z) {
        double weight = 1 / row[layout.noiseAt()];
        double root = Math.sqrt(weight);
        rootWeights[slot] = root;
        // g = (E l, z)
        for (int c = 0; c < design.userDim; c++) {
            table[slot * width + c] = root * (c < design.rank ? row[c] : z[c - design.rank]);
        }
        for (int c = 0; c < variances; c++) {
            table[slot * width + design.userDim + c] = weight * row[layout.loadingVarianceAt() + c];
        }
    }

    /** {@code target} is y − x'β − z'b. */
    void add(int item, double[][] rows, double[] z, double target) {
        int slot = perRating ? batch.to : item;
        if (perRating) {
            describe(slot, rows[item], z);
        }
        batch.starts[batch.to] = slot * width;
        batch.weights[batch.to] = target * rootWeights[slot];
        if (++batch.to == BATCH) {
            flush();
        }
    }

    private void flush() {
        if (variances > 0) {
            // Only the variances' sums are used, but this short loop fetches whole rows faster than the others would.
            Kernels.BEST.addRows(table, batch, width, columnSums, 0);
        }
        Kernels.BEST.addWeightedRows(table, batch, side, shift, 0);
        Kernels.BEST.addOuterProducts(table, batch, design.userDim, square);
        batch.to = 0;
    }

    /** Adds P and h to a prior's, and starts afresh for the next user. */
    void drainInto(double[] precision, double[] priorShift) {
        flush();
        int dim = design.userDim;
        for (int r = 0; r < dim; r++) {
            for (int c = 0; c < r; c++) {
                precision[r * dim + c] += square[r * side + c];
                precision[c * dim + r] = precision[r * dim + c];
            }
            precision[r * dim + r] += square[r * side + r] + (r < variances ? columnSums[dim + r] : 0);
            priorShift[r] += shift[r];
        }
        Arrays.fill(square, 0);
        Arrays.fill(columnSums, 0);
        Arrays.fill(shift, 0);
    }
}
