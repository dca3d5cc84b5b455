package io.factorstream.model;

import java.util.Arrays;

/** Updates the global parameters from an iteration's totals. Each update maximises the bound, so it cannot fall. */
final class MStep {
    /** The least variance, as a share of the ratings' own. */
    static final double VARIANCE_FLOOR = 1e-6;

    /** Under learned priors σ² leans on the ratings' variance as if on this many more ratings. */
    private static final double NOISE_PRIOR_RATINGS = 5;

    private final Design design;
    private final RatingSummary ratings;
    private final ItemTotals at;
    private final PriorStep userStep;
    private final PriorStep itemStep;

    record Result(Parameters parameters, double objective) {}

    private record Noise(double variance, double objective) {}

    MStep(Design design, RatingSummary ratings, double[] userGram, double[] itemGram) {
        this.design = design;
        this.ratings = ratings;
        this.at = ItemTotals.of(design);
        this.userStep = new PriorStep(design, Source.USER, ratings, userGram);
        this.itemStep = new PriorStep(design, Source.ITEM, ratings, itemGram);
    }

    Result update(Parameters old, double[] userTotals, double[] itemTotals, boolean holdCovariances) {
        // β += (Σ x x' / ψ)⁻¹ Σ x E[ε] / ψ
        double[] gradient = Arrays.copyOfRange(itemTotals, at.gradientAt(), at.gramAt());
        double[] change =
                new NormalEquations(Dense.unpack(itemTotals, at.gramAt(), at.fixed()), at.fixed()).solve(gradient);
        double[] beta = old.beta().clone();
        Dense.add(beta, change);
        double weightedSquares = itemTotals[at.weightedSquaresAt()] - Dense.dot(change, gradient);

        Noise noise = design.spec().perItemNoise()
                ? perItemNoise(itemTotals, weightedSquares)
                : sharedNoise(weightedSquares * old.noise());
        PriorStep.Result user =
                userStep.update(old.userPrior(), new PriorSums(design, Source.USER, userTotals), holdCovariances);
        PriorStep.Result item =
                itemStep.update(old.itemPrior(), new PriorSums(design, Source.ITEM, itemTotals), holdCovariances);
        double constant = -0.5 * ratings.count() * Math.log(2 * Math.PI);
        return new Result(
                new Parameters(design, ratings, beta, user.prior(), item.prior(), noise.variance(), 0),
                constant + noise.objective() + user.objective() + item.objective());
    }

    private Noise sharedNoise(double squares) {
        double priorCount = design.spec().learnsPriors() ? NOISE_PRIOR_RATINGS : 0;
        double total = squares + priorCount * ratings.variance();
        double count = ratings.count() + priorCount;
        double variance = Math.max(VARIANCE_FLOOR * ratings.variance(), total / count);
        return new Noise(variance, -0.5 * (count * Math.log(variance) + total / variance));
    }

    private Noise perItemNoise(double[] totals, double weightedSquares) {
        double objective = -0.5 * (totals[at.logNoiseByRatingAt()] + weightedSquares);
        if (!design.spec().learnsPriors()) {
            double pooled = totals[at.squaresAt()] / ratings.count();
            return new Noise(Math.max(VARIANCE_FLOOR * ratings.variance(), pooled), objective);
        }
        // σ² is the harmonic mean of the ψ, which pay ν/2 (log(ψ/σ²) + σ²/ψ − 1) for straying from it.
        double items = (double) ratings.items();
        double precision = totals[at.precisionByItemAt()];
        double variance = Math.max(VARIANCE_FLOOR * ratings.variance(), items / precision);
        double straying = totals[at.logNoiseByItemAt()] - items * Math.log(variance) + variance * precision - items;
        return new Noise(variance, objective - 0.5 * ItemStep.NOISE_PRIOR_RATINGS * straying);
    }
}
