package io.factorstream.model.version;

import io.factorstream.model.Attributes;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;
import java.util.Arrays;
import java.util.Map;

/**
 * A model's global parameters, in the ratings' own units.
 *
 * @param beta one per {@linkplain Design#fixedColumns() fixed column}
 * @param itemPrior in a finished version, the prior given an item's attributes alone
 * @param noise σ², which is also the noise of an item that has none of its own
 * @param recencyWeight the share of a user's recent errors that carries over to their next rating in the same sitting
 */
public record Parameters(
        Design design,
        RatingSummary ratings,
        double[] beta,
        Prior userPrior,
        Prior itemPrior,
        double noise,
        double recencyWeight,
        Tuning tuning) {

    public Parameters(
            Design design,
            RatingSummary ratings,
            double[] beta,
            Prior userPrior,
            Prior itemPrior,
            double noise,
            double recencyWeight) {
        this(design, ratings, beta, userPrior, itemPrior, noise, recencyWeight, Tuning.NONE);
    }

    /** Whether these were fitted with such options. A rank that was not given may be any. */
    public boolean follows(ModelSpec asked) {
        return switch (asked.rankBy()) {
            case GIVEN -> spec().equals(asked);
            case DATA -> spec().equalsButForRank(asked) && (tuning.rankChosen() || ratings.count() == 0);
            case SERVED -> spec().equalsButForRank(asked);
        };
    }

    public ModelSpec spec() {
        return design.spec();
    }

    public Prior prior(Source side) {
        return side == Source.USER ? userPrior : itemPrior;
    }

    /** The intercept and each column's effect, per unit of the attribute as it was given. */
    public Map<String, Double> coefficients() {
        return Coefficients.of(this);
    }

    /** An item that nobody has rated: its prior. */
    public ItemFactors unratedItem(Attributes attributes) {
        double[] encoded = design.encoding(Source.ITEM).encode(attributes);
        double[] row = new double[design.itemLayout().width()];
        startAtPrior(row, design.regressors(Source.ITEM, encoded, new double[0], 0));
        double inflation = varianceLostToFactorising();
        for (int c = 0; c < design.rank; c++) {
            row[design.itemLayout().loadingVarianceAt() + c] *= inflation;
        }
        describe(row, encoded);
        return ItemFactors.of(design.itemLayout(), 0, row);
    }

    /**
     * A row has no room for the correlations of the loadings, which add to Var(f'l) where the users' factors are
     * correlated alike. This is the ratio, at least one, of that variance with them to that without, over all users.
     */
    private double varianceLostToFactorising() {
        double[] average = userPrior.average();
        double whole = 0;
        double diagonal = 0;
        for (int r = 0; r < design.rank; r++) {
            for (int c = 0; c < design.rank; c++) {
                double term = itemPrior.covariance(r, c) * (userPrior.covariance(r, c) + average[r] * average[c]);
                whole += term;
                diagonal += r == c ? term : 0;
            }
        }
        return whole > diagonal ? whole / diagonal : 1;
    }

    /** Sets a row's posterior to the prior, and its noise to σ². */
    public void startAtPrior(double[] row, double[] regressors) {
        ItemLayout layout = design.itemLayout();
        System.arraycopy(itemPrior.mean(regressors), 0, row, 0, design.itemDim);
        layout.putCovariance(row, itemPrior.covariance());
        row[layout.noiseAt()] = noise;
    }

    /** m += diag(Var v / Var prior) Δ, where Δ moves the item's prior mean: all of it without ratings, and ever less with them. */
    public void followPrior(double[] row, double[] move) {
        int dim = design.itemDim;
        double[] covariance = design.itemLayout().covariance(row);
        for (int c = 0; c < dim; c++) {
            row[c] += move[c] * Math.min(1, covariance[c * dim + c] / itemPrior.covariance(c, c));
        }
    }

    /** Items that go on being rated tend to be better ones, so under learned priors an item follows its count. */
    public void followCount(double[] row, int from, int to) {
        if (spec().learnsPriors()) {
            double growth = Math.log((1.0 + to) / (1.0 + from));
            double[] move = new double[design.itemDim];
            Arrays.setAll(move, c -> growth * itemPrior.coefficient(c, design.regressorWidth(Source.ITEM) - 1));
            followPrior(row, move);
        }
    }

    /** A w, for a user with these encoded attributes, this sum of patterns and this many ratings. */
    public double[] userPriorMean(double[] encoded, double[] pattern, int ratings) {
        double[] mean = userPrior.mean(design.regressors(Source.USER, encoded, pattern, ratings));
        if (ratings > 0 && spec().learnsPriors()) {
            mean[design.rank] -= tuning.firstRating();
        }
        return mean;
    }

    /** Sets the parts of a row that follow from the item's encoded attributes. */
    public void describe(double[] row, double[] encoded) {
        ItemLayout layout = design.itemLayout();
        System.arraycopy(encoded, 0, row, layout.covariatesAt(), layout.covariates());
        for (int r = 0; r < design.itemDim; r++) {
            double effect = 0;
            for (int c = 0; c < encoded.length; c++) {
                effect += itemPrior.coefficient(r, 1 + c) * encoded[c];
            }
            row[layout.attributeEffectAt() + r] = effect;
        }
    }

    public Parameters withRecencyWeight(double weight) {
        return new Parameters(design, ratings, beta, userPrior, itemPrior, noise, weight, tuning);
    }

    public Parameters withTuning(Tuning other) {
        return new Parameters(design, ratings, beta, userPrior, itemPrior, noise, recencyWeight, other);
    }

    /** Adds to the intercept of a user without ratings, in the prior itself, where every reader finds it. */
    public Parameters withFirstRating(double shift) {
        if (shift == tuning.firstRating()) {
            return this;
        }
        double[] coefficients = userPrior.coefficients();
        coefficients[design.rank * design.regressorWidth(Source.USER)] += shift - tuning.firstRating();
        return withUserPrior(new Prior(coefficients, userPrior.covariance(), userPrior.average()))
                .withTuning(new Tuning(tuning.rankChosen(), shift, tuning.noise(), tuning.drift(), tuning.values()));
    }

    public Parameters withUserPrior(Prior prior) {
        return new Parameters(design, ratings, beta, prior, itemPrior, noise, recencyWeight, tuning);
    }

    public Parameters withItemPrior(Prior prior) {
        return new Parameters(design, ratings, beta, userPrior, prior, noise, recencyWeight, tuning);
    }

    public boolean isFinite() {
        return Dense.isFinite(beta)
                && userPrior.isFinite()
                && itemPrior.isFinite()
                && tuning.isFinite()
                && noise > 0
                && Double.isFinite(noise + recencyWeight + ratings.mean() + ratings.variance());
    }
}
