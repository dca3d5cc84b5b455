package io.factorstream.model.posterior;

import io.factorstream.model.Rating;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;

/**
 * What one rating says of its item's vector v, without saying who gave it: target ≈ k'v with precision |weight|. A
 * negative weight takes a rating back.
 */
public record ItemObservation(double[] k, double target, double weight) {
    /** An item with this many ratings in the version hardly moves before the next sweep. */
    private static final int SETTLED = 100;

    /** Whether ratings of this item are worth passing on between sweeps. */
    public static boolean isWanted(ModelVersion version, String itemId) {
        int position = version.items().positionOf(itemId);
        return version.design().itemDim > 0 && (position < 0 || version.items().count(position) < SETTLED);
    }

    /** {@code user} should not yet hold the rating, or it would have explained part of it away. */
    public static ItemObservation of(ModelVersion version, UserPosterior user, Rating rating) {
        Design design = version.design();
        ItemFactors fitted = version.items().find(rating.itemId());
        ItemFactors item = fitted == null ? version.unknownItem() : fitted;
        PairTerms terms = PairTerms.of(version.parameters(), user.covariates(), item, rating.context());
        // k = (E f, z)
        double[] k = new double[design.itemDim];
        System.arraycopy(user.mean(), 0, k, 0, design.rank);
        System.arraycopy(terms.z(), 0, k, design.rank, design.itemEffects);
        double userEffect = Dense.dot(terms.z(), 0, user.mean(), design.rank, design.userEffects);
        // What is unknown of the user acts as more noise.
        double noise = user.habits().noise() * terms.userVariance(user, item);
        return new ItemObservation(k, rating.value() - terms.fixed() - userEffect, 1 / noise);
    }

    public ItemObservation negated() {
        return new ItemObservation(k, target, -weight);
    }
}
