package io.factorstream.model.fit;

import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.linalg.Kernels;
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
    /**
     * In each row E b, g / √ψ, (Var l, Var b) / ψ and 1 / √ψ. Fetching these rows is most of the E-step's time, so they are held as floats,
     * like a published item. Sums are of doubles.
     */
    private final float[] table;

    private final Kernels.Selection batch = new Kernels.Selection(BATCH);

    /** For each of a batch's ratings (g, r) / √ψ, whose outer product holds its share of both P and h. */
    private final double[] terms;

    private final double[] square;
    private final double[] varianceSums;

    private double origin;

    UserSums(Design design, int itemCount) {
        this.design = design;
        this.layout = design.itemLayout();
        this.side = Kernels.padded(design.userDim + 1);
        this.variances = design.spec().learnsPriors() ? design.rank + 1 : 0;
        this.width = design.userDim + variances + 2;
        this.perRating = design.slopeWidth() > 0;
        int slots = perRating ? BATCH : itemCount;
        this.table = new float[Math.multiplyExact(slots, width) + Kernels.PADDING];
        this.terms = new double[BATCH * side];
        this.square = new double[side * side];
        this.varianceSums = new double[Kernels.padded(variances)];
    }

    /** Takes the items' rows for an iteration, in which ratings are counted from {@code from}. */
    void begin(double[][] rows, double from) {
        origin = from;
        double[] one = {1};
        for (int item = 0; item < rows.length && !perRating; item++) {
            describe(item, rows[item], one);
        }
    }

    private void describe(int slot, double[] row, double[] z) {
        double weight = 1 / row[layout.noiseAt()];
        float root = (float) Math.sqrt(weight);
        int start = start(slot);
        table[start - 1] = design.itemEffects > 0 ? (float) row[design.rank] : 0;
        // g = (E l, z)
        for (int c = 0; c < design.userDim; c++) {
            table[start + c] = (float) (root * (c < design.rank ? row[c] : z[c - design.rank]));
        }
        for (int c = 0; c < variances; c++) {
            table[start + design.userDim + c] = (float) (weight * row[layout.loadingVarianceAt() + c]);
        }
        table[start + width - 2] = root;
    }

    /** Where g stands in a row. */
    private int start(int slot) {
        return slot * width + 1;
    }

    /** {@code target} is y − x'β, less the item's slopes. */
    void add(int item, double[][] rows, double[] z, double target) {
        int slot = perRating ? batch.to : item;
        if (perRating) {
            describe(slot, rows[item], z);
        }
        select(batch.to, slot, target);
        if (++batch.to == BATCH) {
            flush();
        }
    }

    /** Adds ratings that have no columns. The loop is short, so that it has many rows on their way from memory at once. */
    void addAll(int[] items, RatingValues values, int from, int to) {
        for (int first = from; first < to; first += BATCH) {
            int count = Math.min(BATCH, to - first);
            for (int n = 0; n < count; n++) {
                select(n, items[first + n], values.get(first + n));
            }
            batch.to = count;
            flush();
        }
    }

    private void select(int place, int slot, double target) {
        int start = start(slot);
        batch.starts[place] = start;
        batch.weights[place] = (target - origin - table[start - 1]) * table[start + width - 2];
    }

    private void flush() {
        int dim = design.userDim;
        Kernels.BEST.addRows(table, batch, dim, varianceSums);
        Kernels.BEST.copyRows(table, batch, side, terms);
        for (int n = 0; n < batch.to; n++) {
            terms[n * side + dim] = batch.weights[n];
        }
        Kernels.BEST.addOuterProducts(terms, batch.to, dim + 1, square);
        batch.to = 0;
    }

    /** Adds P and h to a prior's, and starts afresh for the next user. Returns Σ E[r²] / ψ. */
    double drainInto(double[] precision, double[] priorShift) {
        if (batch.to > 0) {
            flush();
        }
        int dim = design.userDim;
        for (int r = 0; r < dim; r++) {
            for (int c = 0; c < r; c++) {
                precision[r * dim + c] += square[r * side + c];
                precision[c * dim + r] = precision[r * dim + c];
            }
            precision[r * dim + r] += square[r * side + r] + (r < variances - 1 ? varianceSums[r] : 0);
            priorShift[r] += square[dim * side + r];
        }
        double squares = square[dim * side + dim] + (variances > 0 ? varianceSums[variances - 1] : 0);
        Arrays.fill(square, 0);
        Arrays.fill(varianceSums, 0);
        return squares;
    }
}
