package io.factorstream.model.fit;

import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.Inverter;
import io.factorstream.model.version.Parameters;
import io.factorstream.model.version.RatingSummary;
import java.util.Arrays;

/** One iteration's update of items from their sums, one item at a time, and the totals that it leaves. */
final class ItemStep {
    /** Under learned priors an item's own noise leans on σ² as if on this many more ratings. */
    static final double NOISE_PRIOR_RATINGS = 30;

    private final Parameters parameters;
    private final ItemLayout layout;
    private final SumsLayout at;
    private final ItemTotals totalsAt;
    private final PriorSums priorSums;
    private final double[] totals;
    private final double relaxation;
    private final boolean randomLoadings;
    private final int dim;

    /** Σ⁻¹, with zeros for loadings that are parameters and have no prior. */
    private final double[] priorPrecision;

    private final Inverter inverter;
    private final Inverter effectInverter;
    private final double[] moments;
    private final double[] precision;
    private final double[] covariance;
    private final double[] effectPrecision;
    private final double[] effectCovariance;

    /** {@code relaxation} lengthens each mean's step. The bound is quadratic in it, so below 2 it still rises. */
    ItemStep(Parameters parameters, double relaxation) {
        Design design = parameters.design();
        this.parameters = parameters;
        this.relaxation = relaxation;
        this.layout = design.itemLayout();
        this.at = SumsLayout.of(design);
        this.totalsAt = ItemTotals.of(design);
        this.priorSums = new PriorSums(design, Source.ITEM);
        this.totals = new double[totalsAt.width()];
        this.randomLoadings = design.spec().learnsPriors();
        this.dim = design.itemDim;
        this.priorPrecision = parameters.itemPrior().precision.clone();
        if (!randomLoadings) {
            Arrays.fill(priorPrecision, 0, design.rank * dim, 0);
        }
        this.inverter = Inverter.of(dim);
        this.effectInverter = Inverter.of(layout.effects());
        this.moments = new double[dim * dim];
        this.precision = new double[dim * dim];
        this.covariance = new double[dim * dim];
        this.effectPrecision = new double[layout.effects() * layout.effects()];
        this.effectCovariance = new double[effectPrecision.length];
    }

    /** {@code gram} is the item's Σ x x', packed, unless its sums hold a weighted one. */
    void update(double[] row, int count, double[] regressors, double[] sums, double[] gram) {
        double noise = row[layout.noiseAt()];
        Dense.unpack(sums, at.momentsAt(), dim, moments);
        // P = Σ⁻¹ + Σ E[k k'] / ψ
        System.arraycopy(priorPrecision, 0, precision, 0, precision.length);
        Dense.add(precision, 1 / noise, moments);
        // h = Σ⁻¹ B v + Σ E[k ρ] / ψ
        double[] priorMean = parameters.itemPrior().mean(regressors);
        double[] shift = Dense.multiply(priorPrecision, priorMean, new double[dim]);
        for (int c = 0; c < dim; c++) {
            shift[c] += sums[c] / noise;
        }
        inverter.invert(precision, covariance);
        double[] mean = Dense.multiply(covariance, shift, new double[dim]);
        for (int c = 0; c < dim; c++) {
            row[c] += relaxation * (mean[c] - row[c]);
            mean[c] = row[c];
            shift[c] = mean[c] - priorMean[c];
        }
        double[] seenByUsers = at.coupled() ? layout.covariance(row) : covariance;
        double logDeterminant = factorise(row);
        double[] kept = layout.covariance(row);
        double squares = sums[at.squaresAt()];
        if (at.coupled()) {
            double[] m = new double[dim * dim];
            Dense.addUnpacked(m, dim, 1 / noise / noise, sums, at.couplingAt());
            // The bound gains ½ Σ Var(z'a) Var(z'b) / ψ², and Cov(z'a, z'b) = −Var(z'a) Var(z'b) / ψ.
            logDeterminant += Dense.dot(seenByUsers, m);
            squares -= 2 * noise * Dense.dot(kept, m);
            kept = Coupling.widen(kept, m, dim);
        }
        priorSums.add(shift, kept, logDeterminant, regressors);
        // Σ E[ε²] = Σ E[ρ²] − 2 m' Σ E[k ρ] + tr(E[v v'] Σ E[k k'])
        squares += Dense.dot(Dense.multiply(moments, mean, shift), mean)
                + Dense.dot(kept, moments)
                - 2 * Dense.dot(mean, sums);
        if (parameters.spec().perItemNoise()) {
            row[layout.noiseAt()] = ownNoise(squares, count);
        }
        addTotals(row[layout.noiseAt()], count, squares, mean, sums, gram);
    }

    /** Var l = 1 / P_cc and Cov b = (P_bb)⁻¹, the best posterior of this shape. Returns its log determinant. */
    private double factorise(double[] row) {
        int rank = layout.rank();
        int effects = layout.effects();
        for (int r = 0; r < effects; r++) {
            System.arraycopy(precision, (rank + r) * dim + rank, effectPrecision, r * effects, effects);
        }
        double logDeterminant = effectInverter.invert(effectPrecision, effectCovariance);
        System.arraycopy(effectCovariance, 0, row, layout.effectCovarianceAt(), effectCovariance.length);
        for (int c = 0; c < rank; c++) {
            row[layout.loadingVarianceAt() + c] = randomLoadings ? 1 / precision[c * dim + c] : 0;
            logDeterminant -= randomLoadings ? Math.log(precision[c * dim + c]) : 0;
        }
        return logDeterminant;
    }

    private double ownNoise(double squares, int count) {
        if (randomLoadings) {
            return (squares + NOISE_PRIOR_RATINGS * parameters.noise()) / (count + NOISE_PRIOR_RATINGS);
        }
        // A few ratings can be fitted exactly, and would then outweigh all others; so the floor falls as they grow.
        return Math.max(squares / count, noiseFloor(parameters.ratings(), count));
    }

    static double noiseFloor(RatingSummary ratings, int count) {
        // Half the ratings' variance at 4 ratings, 6% at 30 and 0.3% at 100.
        double share = 4.0 / (4 + count) / (1 + Math.pow(count / 30.0, 2));
        return ratings.variance() * Math.max(MStep.VARIANCE_FLOOR, share);
    }

    private void addTotals(double noise, int count, double squares, double[] mean, double[] sums, double[] gram) {
        totals[totalsAt.squaresAt()] += squares;
        totals[totalsAt.weightedSquaresAt()] += squares / noise;
        totals[totalsAt.logNoiseByRatingAt()] += count * Math.log(noise);
        totals[totalsAt.logNoiseByItemAt()] += Math.log(noise);
        totals[totalsAt.precisionByItemAt()] += 1 / noise;
        for (int r = 0; r < at.fixed(); r++) {
            double explained = Dense.dot(sums, at.crossAt() + r * dim, mean, 0, dim);
            totals[totalsAt.gradientAt() + r] += (sums[at.fixedAt() + r] - explained) / noise;
        }
        for (int c = 0; c < Dense.packedSize(at.fixed()); c++) {
            totals[totalsAt.gramAt() + c] += (at.weighted() ? sums[at.gramAt() + c] : gram[c]) / noise;
        }
        if (randomLoadings) {
            Dense.addPacked(totals, totalsAt.userMomentsAt(), moments, dim);
            double[] g = mean.clone();
            g[layout.rank()] = 1;
            Dense.addOuter(totals, totalsAt.itemMomentsAt(), count, g);
        }
    }

    double[] totals() {
        System.arraycopy(priorSums.values, 0, totals, 0, priorSums.values.length);
        return totals;
    }
}
