package io.factorstream.model;

import java.util.Map;

/** Scores with one version, and with the items that have changed since it was fitted. Thread-safe. */
public final class Predictor {
    private final ModelVersion version;
    private final Map<String, ItemFactors> liveItems;

    public Predictor(ModelVersion version) {
        this(version, Map.of());
    }

    /** {@code liveItems} is read on every call, and stands above the version's own items. */
    public Predictor(ModelVersion version, Map<String, ItemFactors> liveItems) {
        this.version = version;
        this.liveItems = liveItems;
    }

    public ModelVersion version() {
        return version;
    }

    Map<String, ItemFactors> liveItems() {
        return liveItems;
    }

    public boolean knows(String itemId) {
        return liveItems.containsKey(itemId) || version.items().positionOf(itemId) >= 0;
    }

    /** The item's freshest numbers; the prior if it is unknown. */
    public ItemFactors item(String itemId) {
        ItemFactors item = liveItems.get(itemId);
        if (item == null) {
            item = version.items().find(itemId);
        }
        return item == null ? version.unknownItem() : item;
    }

    /** {@code time} is when the rating would be given, or {@link UserPosterior#NO_TIME}. */
    public Prediction predict(UserPosterior user, String itemId, Attributes context, long time) {
        return predict(user, item(itemId), context, time);
    }

    public Prediction predict(UserPosterior user, ItemFactors item, Attributes context, long time) {
        Design design = version.design();
        PairTerms terms = PairTerms.of(version.parameters(), user.covariates(), item, context);
        double mean = terms.offset() + Dense.dot(terms.g(), user.mean()) + user.shiftAt(time);
        // Var y = ψ + g' C g + Σ Var(l) E[f²] + z' Cov(b) z
        double variance = item.noise() + Dense.quadratic(user.covariance(), terms.g());
        for (int c = 0; c < design.rank; c++) {
            double factor = user.mean()[c];
            variance += item.loadingVariance(c) * (factor * factor + user.covariance()[c * design.userDim + c]);
        }
        for (int r = 0; r < design.itemEffects; r++) {
            for (int c = 0; c < design.itemEffects; c++) {
                variance += terms.z()[r] * item.effectCovariance(r, c) * terms.z()[c];
            }
        }
        return new Prediction(version.parameters().ratings().scale().clip(mean), mean, Math.sqrt(variance));
    }
}
