package io.factorstream.http.routes;

import io.factorstream.http.request.Occasion;
import io.factorstream.model.RatingScale;
import io.factorstream.model.posterior.Forecast;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.values.Probabilities;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.stream.users.UserView;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a request for a prediction. {@code lower} and {@code upper} bound a 90% interval, which is not clipped to the scale as {@code mean} is.
 * An instance of the first release sends neither {@code chanceOfLiking} nor {@code range}.
 */
record Predicted(
        String userId,
        String itemId,
        double mean,
        double stddev,
        double lower,
        double upper,
        @Nullable Map<String, Double> probabilities,
        @Nullable Double chanceOfLiking,
        Probabilities.@Nullable Range range,
        long modelVersion,
        int userRatings,
        int itemRatings,
        boolean userKnown,
        boolean itemKnown,
        boolean stale) {

    static Predicted of(UserView user, String itemId, Occasion occasion) {
        Predictor predictor = user.version().predictor();
        ItemFactors item = predictor.item(itemId);
        Prediction prediction = predictor.predict(user.posterior(), item, occasion.context(), occasion.time());
        Forecast forecast = predictor.forecast(user.posterior(), prediction);
        Probabilities probabilities = forecast.probabilities();
        RatingScale scale = predictor.version().parameters().ratings().scale();
        return new Predicted(
                user.userId(),
                itemId,
                prediction.mean(),
                prediction.stddev(),
                prediction.lower(),
                prediction.upper(),
                probabilities == null ? null : probabilities.byLabel(),
                forecast.chanceOfLiking(scale),
                forecast.range(scale),
                user.version().number(),
                user.posterior().ratings(),
                item.count(),
                user.known(),
                item.count() > 0 || predictor.knows(itemId),
                user.stale());
    }
}
