package io.factorstream.model.ranking;

import io.factorstream.model.TopList;
import io.factorstream.model.posterior.Prediction;

/** An entry in a ranked list. */
public record ScoredItem(String itemId, double score, Prediction prediction) {
    ScoredItem at(double otherScore) {
        return new ScoredItem(itemId, otherScore, prediction);
    }

    static TopList<ScoredItem> best(int limit) {
        return new TopList<>(limit, ScoredItem::score, ScoredItem::itemId);
    }
}
