package io.factorstream.model.fit;

import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.tuning.UserWeight;
import java.util.Arrays;

/**
 * What the M-step of one side's prior needs of its posteriors. Sums are of d, a posterior mean less its prior mean,
 * which keeps them accurate however far the ratings lie from zero.
 */
final class PriorSums {
    private static final int COUNT = 0;
    private static final int LOG_DETERMINANT = 1;
    private static final int NOISE_OBJECTIVE = 2;
    private static final int NOISE_BY_RATING = 3;
    private static final int SCATTER = 4;

    final int dim;
    final int width;
    final double[] values;

    /** Whether members have weights, which only the default model's users do. */
    final boolean weighted;

    private final int crossAt;
    private final int gramAt;

    PriorSums(Design design, Source side) {
        this.dim = side == Source.USER ? design.userDim : design.itemDim;
        this.width = design.regressorWidth(side);
        this.crossAt = SCATTER + Dense.packedSize(dim);
        this.weighted = side == Source.USER && design.spec().learnsPriors();
        this.gramAt = crossAt + dim * width;
        this.values = new double[gramAt + (weighted ? Dense.packedSize(width) : 0)];
    }

    /** Reads the sums from the start of an array of totals. */
    PriorSums(Design design, Source side, double[] totals) {
        this(design, side);
        System.arraycopy(totals, 0, values, 0, values.length);
    }

    void add(double[] deviation, double[] covariance, double logDeterminant, double[] regressors) {
        add(deviation, covariance, logDeterminant, regressors, 1);
    }

    /** A user's noise multiplies their covariance, so that part goes unweighted. */
    void add(double[] deviation, double[] covariance, double logDeterminant, double[] regressors, UserWeight user) {
        add(deviation, covariance, logDeterminant, regressors, user.weight());
        values[NOISE_OBJECTIVE] += user.objective();
        values[NOISE_BY_RATING] += user.squares();
        Dense.addOuter(values, gramAt, user.weight(), regressors);
    }

    private void add(
            double[] deviation, double[] covariance, double logDeterminant, double[] regressors, double weight) {
        values[COUNT]++;
        values[LOG_DETERMINANT] += logDeterminant;
        Dense.addOuter(values, SCATTER, weight, deviation);
        Dense.addPacked(values, SCATTER, covariance, dim);
        for (int r = 0; r < dim; r++) {
            int at = crossAt + r * width;
            double scaled = weight * deviation[r];
            for (int c = 0; c < width; c++) {
                values[at + c] += scaled * regressors[c];
            }
        }
    }

    double count() {
        return values[COUNT];
    }

    /** Σ log det of the posterior covariances. */
    double logDeterminant() {
        return values[LOG_DETERMINANT];
    }

    /** Σ E[d d'], row by row. */
    double[] scatter() {
        return Dense.unpack(values, SCATTER, dim);
    }

    /** Σ d w', row by row. */
    double[] cross() {
        return Arrays.copyOfRange(values, crossAt, gramAt);
    }

    /** The weighted Σ w w', row by row. */
    double[] gram() {
        return Dense.unpack(values, gramAt, width);
    }

    /** What the users' own noise adds to the bound. */
    double noiseObjective() {
        return values[NOISE_OBJECTIVE];
    }

    /** The sum over ratings of their users' noise. */
    double noiseByRating() {
        return values[NOISE_BY_RATING];
    }
}
