package io.factorstream.model.fit;

import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.NormalEquations;
import io.factorstream.model.version.Parameters;
import io.factorstream.model.version.Prior;
import io.factorstream.model.version.RatingSummary;
import io.factorstream.model.version.StartingPoint;
import io.factorstream.model.version.Tuning;
import io.factorstream.model.version.UserNoise;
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
                new Parameters(design, ratings, beta, user.prior(), item.prior(), noise.variance(), 0, old.tuning()),
                constant + noise.objective() + user.objective() + item.objective());
    }

    /** The same model, with σ² at the average noise of a rating: users' own noise takes up the difference. */
    Parameters atAverageNoise(Parameters fitted, double[] userTotals) {
        double average = new PriorSums(design, Source.USER, userTotals).noiseByRating() / (double) ratings.count();
        Prior user = fitted.userPrior();
        Prior wider = new Prior(
                user.coefficients(),
                Arrays.stream(user.covariance()).map(entry -> average * entry).toArray(),
                user.average());
        Tuning tuning = fitted.tuning();
        return new Parameters(
                design,
                ratings,
                fitted.beta(),
                wider,
                fitted.itemPrior(),
                average * fitted.noise(),
                0,
                tuning.withNoise(UserNoise.untuned(tuning.noise().centre() / average)));
    }

    /**
     * What a version of the default model publishes. A newcomer's pattern, and a new item's audience, are unknown and not empty.
     * So a user starts at the average user, which their own pattern replaces as n / (1 + n) rises, and the item prior needs only
     * attributes. {@code newestItems} is as for {@link PriorStep#givenAttributes}.
     */
    Parameters forServing(Parameters fitted, double[] newestItems) {
        Prior user = fitted.userPrior();
        double[] coefficients = user.coefficients();
        int width = design.regressorWidth(Source.USER);
        for (int r = 0; r < design.userDim; r++) {
            coefficients[(r + 1) * width - 1] = coefficients[r * width] - user.average()[r];
            coefficients[r * width] = user.average()[r];
        }
        return fitted.withUserPrior(new Prior(coefficients, user.covariance(), user.average()))
                .withItemPrior(itemStep.givenAttributes(fitted.itemPrior(), newestItems));
    }

    /** Undoes {@link #forServing} for a warm start, by regressing the served items on their present regressors. */
    Parameters forFitting(Parameters served, double[] servedItemSums) {
        if (!design.spec().learnsPriors()) {
            return served;
        }
        Prior user = served.userPrior();
        double[] coefficients = user.coefficients();
        int width = design.regressorWidth(Source.USER);
        for (int r = 0; r < design.userDim; r++) {
            coefficients[r * width] += coefficients[(r + 1) * width - 1];
            coefficients[(r + 1) * width - 1] = 0;
        }
        Prior zero = StartingPoint.cold(design, ratings).itemPrior();
        return served.withUserPrior(new Prior(coefficients, user.covariance(), user.average()))
                .withItemPrior(itemStep.update(zero, new PriorSums(design, Source.ITEM, servedItemSums), false)
                        .prior());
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
        // Each ψ pays ν/2 (log(ψ/σ²) + σ²/ψ − 1) for straying from σ², which has the same prior as when it is shared.
        // The best σ² solves a σ⁴ − b σ² − c = 0, and is near the harmonic mean of the ψ.
        double items = (double) ratings.items();
        double precision = totals[at.precisionByItemAt()];
        double a = ItemStep.NOISE_PRIOR_RATINGS * precision;
        double b = ItemStep.NOISE_PRIOR_RATINGS * items - NOISE_PRIOR_RATINGS;
        double c = NOISE_PRIOR_RATINGS * ratings.variance();
        double variance = (b + Math.sqrt(b * b + 4 * a * c)) / (2 * a);
        objective -= 0.5 * (NOISE_PRIOR_RATINGS * Math.log(variance) + c / variance);
        double straying = totals[at.logNoiseByItemAt()] - items * Math.log(variance) + variance * precision - items;
        return new Noise(variance, objective - 0.5 * ItemStep.NOISE_PRIOR_RATINGS * straying);
    }
}
