package io.factorstream.model.ranking;

import static io.factorstream.model.Sample.SMALL;
import static io.factorstream.model.posterior.UserPosterior.NO_TIME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.Sample;
import io.factorstream.model.choice.ChoiceRanker;
import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.choice.Shop;
import io.factorstream.model.choice.fit.ChoiceFit;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.picks.History;
import io.factorstream.model.picks.Liking;
import io.factorstream.model.picks.Pick;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.version.ModelVersion;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChoiceRecommenderTest {
    private static final ModelVersion RATINGS = Sample.fitted(Sample.spec(ModelKind.HIERARCHICAL));
    private static final Predictor PREDICTOR = new Predictor(RATINGS);
    private static final UserPosterior USER = SMALL.posterior(RATINGS, "u1");
    private static final Liking LIKING = Liking.of(RATINGS.parameters().ratings());
    private static final long DAY = 24 * Shop.HOUR;

    /** Too few picks to learn from, so the audience has its default weight. */
    private static final double AUDIENCE_WEIGHT = 0.1;

    @ParameterizedTest
    @CsvSource({"0, false", "23, false", "25, true"})
    void aScoreAddsTheChanceOfLikingAndForSomeoneAwayTheBlend(long hoursAgo, boolean away) {
        LiveChoices choices = new LiveChoices(new ChoiceFit(ActionWeights.DEFAULT, LIKING, 1)
                .upTo(ChoiceFit.Stage.TABLES)
                .fit(
                        SMALL.ratings().stream().map(Rating::userId).distinct().toList(),
                        id -> picks(id, 100 * DAY),
                        Map.of()));
        History history = History.of("u1", LIKING, picks("u1", 100 * DAY - hoursAgo * Shop.HOUR));
        ChoiceRecommender recommender =
                new ChoiceRecommender(choices, history, PREDICTOR, USER, Attributes.NONE, NO_TIME);
        ChoiceRanker unrated = new ChoiceRanker(choices, history, ChoiceRanker.NO_RATINGS);
        Recommender blend = new Recommender(PREDICTOR, USER, Ranking.BLEND, Attributes.NONE, NO_TIME);

        List<ScoredItem> all = IntStream.range(0, choices.size())
                .mapToObj(item -> recommender.score(choices.idOf(item)))
                .toList();
        assertThat(all).isNotEmpty().allSatisfy(item -> {
            double chance = item.prediction()
                    .probabilityAbove(RATINGS.parameters().ratings().mean());
            double second = Math.log(Math.min(chance, blend.score(item.itemId()).score() + 0.05 * chance));
            assertThat(item.score())
                    .isCloseTo(
                            unrated.score(choices.numberOf(item.itemId()))
                                    + (hoursAgo == 0 ? 0.5 : 1) * Math.log(chance)
                                    + (away ? AUDIENCE_WEIGHT * second : 0),
                            within(1e-9));
        });
        assertThat(recommender.top(5, item -> false, id -> true))
                .isEqualTo(all.stream()
                        .sorted(Comparator.comparingDouble(item -> -item.score()))
                        .limit(5)
                        .toList());
    }

    private static List<Pick> picks(String userId, long time) {
        return new ArrayList<>(SMALL.ratingsOf(userId).stream()
                .map(r -> new Pick(r.itemId(), time, true, r.value()))
                .toList());
    }
}
