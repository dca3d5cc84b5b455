package io.factorstream.model.ranking;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.posterior.PairTerms;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Parameters;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A prediction, split into parts that add up to its unclipped mean.
 *
 * @param prior what is expected before the user's scores and anyone's attributes are looked at. Under learned priors
 *     it knows which items the user has rated
 * @param covariates what the user's attributes, the item's attributes and the context add
 * @param itemIntercept how much better the item is rated than its attributes suggest, with its own slopes if it has any
 * @param recentShift what the errors of the user's current sitting add
 * @param ratings one for each of the user's ratings, the largest effect first
 */
public record Explanation(
        Prediction prediction,
        double prior,
        double covariates,
        double itemIntercept,
        double recentShift,
        List<RatingEffect> ratings) {
    private static final Comparator<RatingEffect> LARGEST_FIRST = Comparator.comparingDouble(
                    (RatingEffect part) -> -Math.abs(part.effect()))
            .thenComparing(RatingEffect::itemId);

    /**
     * What one rating moved the prediction by. It is linear in the rating, and about zero for one that was expected.
     *
     * @param expected the rating that the prior expected, unclipped
     */
    public record RatingEffect(String itemId, double rating, double expected, double effect) {}

    /** {@code ratings} are all of the user's; the work is linear in their number. */
    public static Explanation of(
            Predictor predictor,
            Attributes userAttributes,
            Iterable<Rating> ratings,
            String itemId,
            Attributes context,
            long time) {
        ModelVersion version = predictor.version();
        Parameters parameters = version.parameters();
        Design design = version.design();
        UserPosterior user = UserPosterior.of(version, userAttributes, ratings);
        ItemFactors item = predictor.item(itemId);
        PairTerms terms = PairTerms.of(parameters, user.covariates(), item, context);

        double[] priorMean = parameters.userPriorMean(user.covariates(), user.pattern(), user.ratings());
        double[] averageUser =
                parameters.userPriorMean(new double[user.covariates().length], user.pattern(), user.ratings());

        double prior =
                design.userEffects > 0 ? averageUser[design.rank] : parameters.beta()[0];
        prior += Dense.dot(terms.g(), 0, averageUser, 0, design.rank);
        double ownEffect = terms.itemEffect() - sharedItemEffect(parameters, item, terms.z());
        double covariates = terms.offset() + Dense.dot(terms.g(), priorMean) - prior - ownEffect;

        double[] reach = Dense.multiply(user.covariance(), terms.g(), new double[design.userDim]);
        List<RatingEffect> effects = new ArrayList<>();
        ratings.forEach(rating -> effects.add(effect(version, user, priorMean, reach, rating)));
        effects.sort(LARGEST_FIRST);
        return new Explanation(
                predictor.predict(user, item, context, time),
                prior,
                design.columns().isEmpty() ? 0 : covariates,
                ownEffect,
                user.shiftAt(time),
                List.copyOf(effects));
    }

    /** The share of z'b that any item with these attributes has. */
    private static double sharedItemEffect(Parameters parameters, ItemFactors item, double[] z) {
        ItemLayout layout = item.layout();
        double effect = layout.effects() == 0 ? 0 : item.row()[layout.attributeEffectAt() + layout.rank()];
        for (int slope = 1; slope < layout.effects(); slope++) {
            effect += z[slope] * parameters.itemPrior().coefficient(layout.rank() + slope, 0);
        }
        return effect;
    }

    /** {@code reach} is C g of the explained item. */
    private static RatingEffect effect(
            ModelVersion version, UserPosterior user, double[] priorMean, double[] reach, Rating rating) {
        // m = m₀ + C Σ (g (y − expected) − diag(Var l) m₀) / ψ
        ItemFactors rated = version.evidenceItem(rating.itemId());
        PairTerms terms = PairTerms.of(version.parameters(), user.covariates(), rated, rating.context());
        double expected = terms.offset() + Dense.dot(terms.g(), priorMean);
        double pull = Dense.dot(reach, terms.g()) * (rating.value() - expected);
        for (int c = 0; c < version.design().rank; c++) {
            pull -= reach[c] * rated.loadingVariance(c) * priorMean[c];
        }
        return new RatingEffect(rating.itemId(), rating.value(), expected, pull / rated.noise());
    }

    /** The sum of the ratings' effects. */
    public double ratingsTotal() {
        return ratings.stream().mapToDouble(RatingEffect::effect).sum();
    }
}
