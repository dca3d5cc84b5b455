package io.factorstream.model.posterior;

import io.factorstream.model.RatingScale;
import io.factorstream.model.values.Probabilities;
import io.factorstream.model.values.ValueSet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * All that is said of one rating.
 *
 * @param probabilities null where ratings take many values
 */
public record Forecast(Prediction prediction, @Nullable Probabilities probabilities) {
    private static final double RANGE_HOLDS = 0.9;

    /** The chance of a rating in the scale's top quarter. */
    public double chanceOfLiking(RatingScale scale) {
        return probabilities == null
                ? prediction.probabilityAbove(scale.likedFrom())
                : probabilities.atLeast(scale.likedFrom());
    }

    /** The shortest range on the scale that holds 90%. Where ratings take many values, the interval cut to the scale. */
    public Probabilities.Range range(RatingScale scale) {
        if (probabilities != null) {
            return probabilities.shortestRange(RANGE_HOLDS);
        }
        double low = scale.clip(prediction.lower());
        double high = scale.clip(prediction.upper());
        // What the curve puts beyond an end of the scale is given at that end.
        double below = low > scale.min() ? 1 - prediction.probabilityAbove(low) : 0;
        double above = high < scale.max() ? prediction.probabilityAbove(high) : 0;
        return new Probabilities.Range(low, high, Math.max(RANGE_HOLDS, 1 - below - above));
    }

    /** The same over other values. The normal curve stands in for any that the model has no probability of. */
    public Forecast over(ValueSet values) {
        if (values.isEmpty()) {
            return new Forecast(prediction, null);
        }
        if (probabilities != null && probabilities.values().equals(values)) {
            return this;
        }
        double[] chances = Probabilities.ofNormal(values, prediction.unclippedMean(), prediction.stddev())
                .chances();
        for (int n = 0; n < chances.length && probabilities != null; n++) {
            double own = probabilities.of(values.get(n));
            chances[n] = own > 0 ? own : chances[n];
        }
        double sum = Arrays.stream(chances).sum();
        return new Forecast(
                prediction,
                new Probabilities(
                        values, Arrays.stream(chances).map(each -> each / sum).toArray()));
    }
}
