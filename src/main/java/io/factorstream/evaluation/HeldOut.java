package io.factorstream.evaluation;

import io.factorstream.inference.OfflineModel;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingTable;
import io.factorstream.model.posterior.Forecast;
import io.factorstream.model.values.ValueSet;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Scores a fitted model on ratings that it has not seen. */
public final class HeldOut {

    /** Of more test ratings than this, an even sample goes into the breakdown. */
    private static final int MOST_IN_BREAKDOWN = 250_000;

    private final OfflineModel model;
    private final RatingTable test;
    private final Split split;
    private final ValueSet values;

    public HeldOut(OfflineModel model, Split split) {
        this.model = model;
        this.split = split;
        this.test = split.test().ratings();
        this.values = Scores.valuesOf(model.scale(), model.training().ratings(), test);
    }

    /** What the forecasts give probabilities of. */
    public ValueSet values() {
        return values;
    }

    /** {@code listener} hears of each test row, in the table's order; with its probabilities, if it {@code wantsThem}. */
    public Scores score(BiConsumer<Rating, Forecast> listener, boolean wantsThem) {
        int stride = 1 + (test.size() - 1) / MOST_IN_BREAKDOWN;
        Forecast[] forecasts = new Forecast[test.size()];
        test.userIds().parallelStream().forEach(userId -> {
            OfflineModel.User user = model.user(userId);
            split.test().rowsOf(userId).filter(split.test()::isRating).forEach(row -> {
                String itemId = test.itemIds().get(test.item(row));
                forecasts[row] = wantsThem || row % stride == 0
                        ? user.forecast(itemId, test.context(row)).over(values)
                        : new Forecast(user.predict(itemId, test.context(row)), null);
            });
        });
        RatingTable training = model.training().ratings();
        double mean =
                IntStream.range(0, training.size()).mapToDouble(training::value).sum() / training.size();
        Errors errors = new Errors();
        Errors ofMean = new Errors();
        for (int row = 0; row < forecasts.length; row++) {
            errors.add(test.value(row), forecasts[row].prediction());
            ofMean.add(test.value(row), mean);
            listener.accept(test.get(row), forecasts[row]);
        }
        return new Scores(errors, ofMean, breakdown(forecasts, stride));
    }

    private Breakdown breakdown(Forecast[] forecasts, int stride) {
        Histories histories = Histories.of(model.training().ratings());
        BreakdownBuilder breakdown = new BreakdownBuilder(values, model.scale());
        for (int row = 0; row < forecasts.length; row += stride) {
            Rating rating = test.get(row);
            breakdown.add(
                    rating.value(),
                    forecasts[row],
                    histories.ofUser(rating.userId()),
                    histories.ofItem(rating.itemId()));
        }
        return breakdown.build();
    }

    /** The test rows whose user–item pair is also in the training data. */
    public long overlap() {
        return test.userIds().parallelStream()
                .mapToLong(id -> {
                    Map<String, Long> tested = split.test()
                            .itemsRatedBy(id)
                            .collect(Collectors.groupingBy(item -> item, Collectors.counting()));
                    return split.training()
                            .itemsRatedBy(id)
                            .mapToLong(item -> tested.getOrDefault(item, 0L))
                            .sum();
                })
                .sum();
    }
}
