package io.factorstream.model;

import java.util.Arrays;

/** One user's sums over their ratings in an iteration, gathered a batch at a time: P = Σ E[g g'] / ψ and h = Σ g r / ψ. */
final class UserSums {
    /** The rows of this many items stay in the nearest cache while the kernels pass over them. */
    private static final int BATCH = 128;

    private final Design design;
    private final ItemLayout layout;
    private final int side;
    private final int varianceWidth;

    /** With slopes g depends on the rating, so the tables hold a batch's ratings. Otherwise they hold every item. */
    private final boolean perRating;

    /** g / √ψ, and Var l / ψ. */
    private final double[] scaled;

    private final double[] variances;
    private final double[] rootWeights;

    private final int[] scaledStarts = new int[BATCH];
    private final int[] varianceStarts = new int[BATCH];
    private final double[] targets = new double[BATCH];
    private int size;

    private final double[] square;
    private final double[] diagonal;
    private final double[] shift;

    UserSums(Design design, int itemCount) {
        this.design = design;
        this.layout = design.itemLayout();
        this.side = Kernels.padded(design.userDim);
        this.varianceWidth = design.spec().learnsPriors() ? Kernels.padded(design.rank) : 0;
        this.perRating = design.slopeWidth() > 0;
        int slots = perRating ? BATCH : itemCount;
        this.scaled = new double[Math.multiplyExact(slots, side)];
        this.variances = new double[slots * varianceWidth];
        this.rootWeights = new double[slots];
        this.square = new double[side * side];
        this.diagonal = new double[varianceWidth];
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
            scaled[slot * side + c] = root * (c < design.rank ? row[c] : z[c - design.rank]);
        }
        for (int c = 0; c < Math.min(design.rank, varianceWidth); c++) {
            variances[slot * varianceWidth + c] = weight * row[layout.loadingVarianceAt() + c];
        }
    }

    /** {@code target} is y − x'β − z'b. */
    void add(int item, double[][] rows, double[] z, double target) {
        int slot = perRating ? size : item;
        if (perRating) {
            describe(slot, rows[item], z);
        }
        scaledStarts[size] = slot * side;
        varianceStarts[size] = slot * varianceWidth;
        targets[size] = target * rootWeights[slot];
        if (++size == BATCH) {
            flush();
        }
    }

    private void flush() {
        Kernels.BEST.addWeightedRows(scaled, scaledStarts, targets, 0, size, side, shift);
        Kernels.BEST.addRows(variances, varianceStarts, 0, size, varianceWidth, diagonal);
        Kernels.BEST.addOuterProducts(scaled, scaledStarts, size, design.userDim, square);
        size = 0;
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
            precision[r * dim + r] += square[r * side + r] + (r < varianceWidth ? diagonal[r] : 0);
            priorShift[r] += shift[r];
        }
        Arrays.fill(square, 0);
        Arrays.fill(diagonal, 0);
        Arrays.fill(shift, 0);
    }
}
