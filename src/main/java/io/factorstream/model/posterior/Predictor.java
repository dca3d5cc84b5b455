package io.factorstream.model.posterior;

import io.factorstream.model.Attributes;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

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

    /** A copy, so that an item that turns live during a scan is seen exactly once. */
    public Map<String, ItemFactors> liveItems() {
        return new HashMap<>(liveItems);
    }

    /** Every item once, with its freshest numbers. */
    public void forEachItem(BiConsumer<String, ItemFactors> action) {
        Map<String, ItemFactors> live = liveItems();
        List<String> ids = version.items().ids();
        for (int position = 0; position < ids.size(); position++) {
            if (!live.containsKey(ids.get(position))) {
                action.accept(ids.get(position), version.items().get(position));
            }
        }
        live.forEach(action);
    }

    public Map<String, ItemFactors> changingLiveItems() {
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

        PairTerms terms = PairTerms.of(version.parameters(), user.covariates(), item, context);
        double mean = terms.offset() + Dense.dot(terms.g(), user.mean()) + user.shiftAt(time);
        double variance = user.habits().noise() * terms.userVariance(user, item)
                + version.parameters().tuning().noise().itemWeight() * terms.itemVariance(user, item);
        return new Prediction(version.parameters().ratings().scale().clip(mean), mean, Math.sqrt(variance));
    }

    /** One of this user's predictions, with the probability of each value. */
    public Forecast forecast(UserPosterior user, Prediction prediction) {
        return new Forecast(
                prediction,
                version.parameters()
                        .tuning()
                        .values()
                        .probabilities(
                                prediction.unclippedMean(),
                                prediction.stddev(),
                                user.habits().given()));
    }
}
