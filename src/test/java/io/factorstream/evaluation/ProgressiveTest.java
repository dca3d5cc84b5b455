package io.factorstream.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.factorstream.model.Attributes;
import io.factorstream.model.InteractionTable;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.simulation.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProgressiveTest {
    private static final Simulation SIMULATION = Simulation.stars(30, 40, 5);
    private static final List<Rating> RATINGS = SIMULATION.ratings(300);
    private static final ModelSpec SPEC =
            ModelSpec.of(ModelKind.HIERARCHICAL).withRank(2).withStopping(10, 1e-4);

    private static List<Prediction> predictions(List<Rating> ratings, boolean timed) {
        List<Prediction> predictions = new ArrayList<>();
        new Progressive(SPEC, null, ActionWeights.DEFAULT, SIMULATION.users(), SIMULATION.items())
                .run(
                        new Log(RatingTable.of(ratings), new InteractionTable()),
                        timed,
                        0,
                        (rating, forecast) -> predictions.add(forecast.prediction()),
                        done -> {});
        return predictions;
    }

    private static Rating with(Rating rating, double value, long time) {
        return new Rating(rating.userId(), rating.itemId(), value, time);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 5, 123})
    void changingARatingAndAllLaterRowsLeavesThePredictionsUpToItUnchanged(int from) {
        List<Rating> changed = new ArrayList<>(RATINGS.subList(0, from));
        changed.add(with(RATINGS.get(from), -40, RATINGS.get(from).timestamp()));
        for (int row = from + 1; row < 200; row++) {
            // Another scale, new ids, and re-ratings of earlier pairs.
            long time = RATINGS.get(row).timestamp();
            changed.add(row % 2 == 0 ? with(RATINGS.get(row / 2), row, time) : new Rating("u" + row, "1", 90, time));
        }
        List<Prediction> before = predictions(RATINGS.subList(0, 200), true);
        List<Prediction> after = predictions(changed, true);

        assertThat(after.subList(0, from + 1)).isEqualTo(before.subList(0, from + 1));
        assertThat(after.get(199).mean()).isGreaterThan(5);
    }

    @Test
    void rowsAreTakenInTimeOrderAndInFileOrderWhereTimesTie() {
        List<Rating> rows =
                List.of(new Rating("a", "z", 1, 20), new Rating("b", "y", 2, 10), new Rating("a", "x", 3, 10));
        List<Rating> scored = new ArrayList<>();
        Progressive.Result result = new Progressive(SPEC, null, ActionWeights.DEFAULT, Map.of(), Map.of())
                .run(
                        new Log(RatingTable.of(rows), new InteractionTable()),
                        true,
                        0,
                        (rating, prediction) -> scored.add(rating),
                        done -> {});

        assertThat(scored).containsExactly(rows.get(1), rows.get(2), rows.get(0));
        // The running mean is 3, 2 and 2.5.
        assertThat(result.scores().mean().mse()).isCloseTo((1 + 1 + 2.25) / 3, within(1e-12));
    }

    @Test
    void withoutTimesTheOrderOfTheRowsIsTheTime() {
        List<Rating> untimed =
                RATINGS.stream().map(rating -> with(rating, rating.value(), 0)).toList();
        List<Rating> numbered = IntStream.range(0, RATINGS.size())
                .mapToObj(row -> with(RATINGS.get(row), RATINGS.get(row).value(), row + 1))
                .toList();

        assertThat(predictions(untimed, false)).isEqualTo(predictions(numbered, true));
    }

    private static LiveModel sweptOnce() {
        LiveModel model = new LiveModel(
                SPEC, RatingScale.FIVE_STARS, ActionWeights.DEFAULT, SIMULATION.users(), SIMULATION.items());
        RATINGS.forEach(rating -> learn(model, rating));
        model.sweepIfDue(RatingScale.FIVE_STARS, Long.MAX_VALUE);
        return model;
    }

    private static double mean(LiveModel model, String user, String item) {
        return model.predictor()
                .predict(model.user(user).posterior(), item, Attributes.NONE, UserPosterior.NO_TIME)
                .unclippedMean();
    }

    @Test
    void aRatingMovesItsUserAndItsItemBeforeTheNextSweep() {
        LiveModel model = sweptOnce();
        double forUser = mean(model, "newcomer", "1");
        double forItem = mean(model, "1", "premiere");
        learn(model, new Rating("newcomer", "premiere", 1, Long.MAX_VALUE / 2));

        assertThat(model.sweeps()).isOne();
        assertThat(mean(model, "newcomer", "1")).isLessThan(forUser - 0.01);
        assertThat(mean(model, "1", "premiere")).isLessThan(forItem - 0.01);
    }

    @Test
    void aReRatingReplacesTheEarlierRating() {
        LiveModel once = sweptOnce();
        LiveModel twice = sweptOnce();
        for (int n = 0; n < 12; n++) {
            learn(twice, new Rating("newcomer", "premiere", 1, n));
        }
        Stream.of(once, twice).forEach(model -> learn(model, new Rating("newcomer", "premiere", 5, 12)));

        assertThat(mean(twice, "newcomer", "premiere")).isCloseTo(mean(once, "newcomer", "premiere"), within(1e-9));
    }

    private static void learn(LiveModel model, Rating rating) {
        model.user(rating.userId()).rate(rating, () -> {});
    }
}
