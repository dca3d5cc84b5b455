package io.factorstream.inference;

import io.factorstream.model.Attributes;
import io.factorstream.model.RatingScale;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.posterior.Forecast;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.ranking.ScoredItem;
import io.factorstream.model.version.FitReport;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A model fitted in this process, with the ratings that it was fitted to. Thread-safe. */
public interface OfflineModel {
    TrainingSet training();

    RatingScale scale();

    FitReport report();

    /** Anyone, whether or not they have training ratings. */
    User user(String userId);

    /** Computes the standard errors, which takes some passes over the ratings. */
    FitSummary summary();

    /** A row for each user or each item that has ratings or attributes. */
    Export export(Source side);

    /** The model's view of one user. */
    interface User {
        Prediction predict(String itemId, Attributes context);

        /** With the probability of each value, if the model has learned them. */
        default Forecast forecast(String itemId, Attributes context) {
            return new Forecast(predict(itemId, context), null);
        }

        /** The best of the eligible items, best first. */
        List<ScoredItem> top(int limit, Predicate<String> eligible);
    }

    /** A table whose rows start with an id and a count of ratings. */
    record Export(List<String> columns, Stream<Row> rows) {
        /** {@code values} has one entry for each of the export's columns. */
        public record Row(String id, int ratings, double[] values) {}
    }
}
