package io.factorstream.model.fit;

import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.Encoding;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.NormalEquations;
import io.factorstream.model.version.Prior;
import io.factorstream.model.version.RatingSummary;
import io.factorstream.model.version.StartingPoint;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The M-step of one side's prior: a regression of the posterior means on the regressors, and its residual spread. */
final class PriorStep {
    /** The ridge penalty on an attribute's column and on log(1 + n). */
    private static final double PENALTY = 10;

    /** Per unit of a pattern coordinate's variance. */
    private static final double PATTERN_PENALTY = 50;

    /** The level of new items leans on that of all items as if on this many more. */
    private static final double NEWEST_PRIOR_COUNT = 10;

    /** A learned covariance leans on its starting value as if on this many more users or items. */
    private static final double COVARIANCE_PRIOR_COUNT = 1;

    private final Design design;
    private final boolean learned;
    private final boolean pointLoadings;
    private final int dim;
    private final int width;

    /** The regressors that need no ratings: the constant and the attributes. */
    private final int described;

    private final double[] gram;
    private final double[] penalty;
    private final double[] startingCovariance;
    private final double floor;
    private final NormalEquations equations;

    /** The new prior, and its side's share of the objective: minus the divergence of the posteriors from it. */
    record Result(Prior prior, double objective) {}

    /** {@code gram} is Σ w w' over the side's members. */
    PriorStep(Design design, Source side, RatingSummary ratings, double[] gram) {
        this.design = design;
        this.learned = design.spec().learnsPriors();
        this.pointLoadings = !learned && side == Source.ITEM;
        this.dim = side == Source.USER ? design.userDim : design.itemDim;
        this.width = design.regressorWidth(side);
        this.described = 1 + design.encoding(side).width();
        this.gram = gram;
        this.startingCovariance = StartingPoint.covariance(design, side, ratings);
        this.floor = MStep.VARIANCE_FLOOR * ratings.variance();
        this.penalty = learned ? penalties(design.encoding(side), gram, width) : new double[width];
        this.equations = ridge(gram);
    }

    private NormalEquations ridge(double[] products) {
        double[] penalised = products.clone();
        for (int c = 0; c < width; c++) {
            penalised[c * width + c] += penalty[c];
        }
        return new NormalEquations(penalised, width);
    }

    private static double[] penalties(Encoding encoding, double[] gram, int width) {
        double[] penalty = new double[width];
        for (int c = 1; c < width - 1; c++) {
            if (c <= encoding.width()) {
                penalty[c] = PENALTY;
            } else {
                double mean = gram[c] / gram[0];
                double meanSquare = gram[c * width + c] / gram[0];
                // The share of the mean square keeps a coordinate that hardly varies from being fitted to rounding.
                penalty[c] = PATTERN_PENALTY * (meanSquare - mean * mean + 1e-3 * meanSquare) + 1e-9;
            }
        }
        penalty[width - 1] = PENALTY;
        return penalty;
    }

    Result update(Prior old, PriorSums sums, boolean holdCovariance) {
        if (dim == 0) {
            return new Result(old, 0);
        }
        double[] coefficients = old.coefficients();
        double[] products = sums.weighted ? sums.gram() : gram;
        DMatrixRMaj cross = DMatrixRMaj.wrap(dim, width, sums.cross());
        DMatrixRMaj change = DMatrixRMaj.wrap(
                dim,
                width,
                learned
                        ? ridgeChange(sums.weighted ? ridge(products) : equations, coefficients, cross.data)
                        : effectsChange(old, cross.data));
        Dense.add(coefficients, change.data);
        // S = Σ E[(d − Δ w)(d − Δ w)'] + A Λ A' + ν Σ₀
        DMatrixRMaj scatter = DMatrixRMaj.wrap(dim, dim, sums.scatter());
        CommonOps_DDRM.multAddTransB(-1, change, cross, scatter);
        CommonOps_DDRM.multAddTransB(-1, cross, change, scatter);
        CommonOps_DDRM.multAddTransB(
                CommonOps_DDRM.mult(change, DMatrixRMaj.wrap(width, width, products), null), change, scatter);
        DMatrixRMaj weighted = DMatrixRMaj.wrap(dim, width, coefficients.clone());
        CommonOps_DDRM.multCols(weighted, penalty);
        CommonOps_DDRM.multAddTransB(weighted, DMatrixRMaj.wrap(dim, width, coefficients), scatter);
        double priorCount = learned ? COVARIANCE_PRIOR_COUNT : 0;
        Dense.add(scatter.data, priorCount, startingCovariance);
        double count = sums.count() + priorCount;

        double[] covariance = holdCovariance ? old.covariance() : covariance(scatter, count);
        double[] averageRegressors =
                Arrays.stream(gram, 0, width).map(sum -> sum / gram[0]).toArray();
        Prior prior =
                new Prior(coefficients, covariance, Dense.multiply(coefficients, averageRegressors, new double[dim]));
        return new Result(prior, objective(prior, scatter.data, count, sums) + sums.noiseObjective());
    }

    /**
     * The items' prior given attributes alone. It averages over the pattern and the count, so what they explained becomes
     * variance. Its constant is that of the items that came last: {@code newest} holds weighted sums of their means, then of their regressors.
     */
    Prior givenAttributes(Prior prior, double[] newest) {
        DMatrixRMaj dropped = DMatrixRMaj.wrap(dim, width, prior.coefficients());
        DMatrixRMaj products = DMatrixRMaj.wrap(width, width, gram);
        DMatrixRMaj penalised = products.copy();
        CommonOps_DDRM.addEquals(penalised, CommonOps_DDRM.diag(penalty));
        // B̃ = B (G + Λ)[:, kept] ((G + Λ)[kept, kept])⁻¹
        DMatrixRMaj right = CommonOps_DDRM.mult(dropped, penalised, null);
        NormalEquations kept =
                new NormalEquations(CommonOps_DDRM.extract(penalised, 0, described, 0, described).data, described);
        double[] coefficients = new double[dim * width];
        for (int r = 0; r < dim; r++) {
            double[] row = kept.solve(Arrays.copyOfRange(right.data, r * width, r * width + described));
            System.arraycopy(row, 0, coefficients, r * width, described);
        }
        Dense.add(dropped.data, -1, coefficients);
        double meanCount = gram[width - 1] / gram[0];
        double countSquares = gram[width * width - 1] - meanCount * gram[width - 1] + PENALTY;
        for (int r = 0; r < dim; r++) {
            coefficients[r * width] += (newest[r] - Dense.dot(coefficients, r * width, newest, dim, described))
                    / (newest[dim] + NEWEST_PRIOR_COUNT);
            // The slope of what was dropped on log(1 + n), for the ratings that an item gets before the next sweep.
            coefficients[(r + 1) * width - 1] = (Dense.dot(dropped.data, r * width, gram, (width - 1) * width, width)
                            - meanCount * Dense.dot(dropped.data, r * width, gram, 0, width))
                    / countSquares;
        }
        // Σ̃ = Σ + (B − B̃) G (B − B̃)' / n
        DMatrixRMaj covariance = DMatrixRMaj.wrap(dim, dim, prior.covariance());
        CommonOps_DDRM.multAddTransB(1 / gram[0], CommonOps_DDRM.mult(dropped, products, null), dropped, covariance);
        return new Prior(coefficients, covariance(covariance, 1), prior.average());
    }

    /** Δ = (Σ d w' − A Λ)(Σ w w' + Λ)⁻¹. */
    private double[] ridgeChange(NormalEquations system, double[] coefficients, double[] cross) {
        double[] change = new double[dim * width];
        double[] right = new double[width];
        for (int r = 0; r < dim; r++) {
            for (int c = 0; c < width; c++) {
                right[c] = cross[r * width + c] - penalty[c] * coefficients[r * width + c];
            }
            System.arraycopy(system.solve(right), 0, change, r * width, width);
        }
        return change;
    }

    /**
     * In the paper's models only the intercept depends on attributes, and each slope has a mean. The intercept is
     * regressed given the slopes, which is generalised least squares when they are correlated.
     */
    private double[] effectsChange(Prior old, double[] cross) {
        double[] change = new double[dim * width];
        int intercept = design.rank;
        if (intercept == dim) {
            return change;
        }
        double[] right = Arrays.copyOfRange(cross, intercept * width, (intercept + 1) * width);
        for (int slope = intercept + 1; slope < dim; slope++) {
            change[slope * width] = cross[slope * width] / gram[0];
            double weight = old.precision[intercept * dim + slope] / old.precision[intercept * dim + intercept];
            for (int c = 0; c < width; c++) {
                right[c] += weight * (cross[slope * width + c] - change[slope * width] * gram[c]);
            }
        }
        System.arraycopy(equations.solve(right), 0, change, intercept * width, width);
        return change;
    }

    private double[] covariance(DMatrixRMaj scatter, double count) {
        double[] covariance = startingCovariance.clone();
        int first = learned ? 0 : design.rank;
        for (int r = first; r < dim; r++) {
            for (int c = first; c < dim; c++) {
                covariance[r * dim + c] = (scatter.get(r, c) + scatter.get(c, r)) / (2 * count);
            }
            if (r >= design.rank) {
                covariance[r * dim + r] = Math.max(floor, covariance[r * dim + r]);
            }
        }
        return covariance;
    }

    private double objective(Prior prior, double[] scatter, double count, PriorSums sums) {
        double trace = Dense.dot(prior.precision, scatter);
        double logDeterminant = prior.logDetCovariance;
        int random = dim;
        // The paper's loadings are parameters: they have no prior and no entropy.
        for (int c = 0; c < design.rank && pointLoadings; c++) {
            trace -= scatter[c * dim + c] / prior.covariance(c, c);
            logDeterminant -= Math.log(prior.covariance(c, c));
            random--;
        }
        return -0.5 * (trace + count * logDeterminant - sums.logDeterminant() - sums.count() * random);
    }
}
