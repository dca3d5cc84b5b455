package io.factorstream.model.ranking;

import static io.factorstream.model.Sample.PHONE;
import static io.factorstream.model.Sample.SMALL;
import static io.factorstream.model.posterior.UserPosterior.NO_TIME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.factorstream.model.Rating;
import io.factorstream.model.Sample;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.fit.DenseModel;
import io.factorstream.model.linalg.Moments;
import io.factorstream.model.posterior.ItemEvidence;
import io.factorstream.model.posterior.ItemObservation;
import io.factorstream.model.posterior.LiveItems;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.ranking.Group.Strategy;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ItemTable;
import io.factorstream.model.version.ModelVersion;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RankingTest {
    private static final Predicate<String> ELIGIBLE = id -> !id.endsWith("4");
    private static final Predictor DEFAULT = withLiveItems(Sample.spec(ModelKind.HIERARCHICAL));

    /** "new" and the version's "i29" have each had many top ratings since the fit. */
    static Predictor withLiveItems(ModelSpec spec) {
        ModelVersion version = Sample.fitted(spec);
        LiveItems live = new LiveItems();
        for (String item : List.of("new", "i29")) {
            ItemEvidence evidence = new ItemEvidence();
            for (int n = 0; n < 55; n++) {
                evidence.add(
                        ItemObservation.of(version, SMALL.posterior(version, "u" + n), new Rating("u", item, 7, 0)));
            }
            live.update(item, evidence.refresh(version, item, SMALL.item(item)));
        }
        return new Predictor(version, live);
    }

    @ParameterizedTest
    @MethodSource("io.factorstream.model.Sample#specs")
    void everyListEqualsScoringAndSortingTheWholeCatalogue(ModelSpec spec) {
        Predictor predictor = withLiveItems(spec);
        for (String id : List.of("u0", "u1", "u2", "nobody")) {
            UserPosterior user = user(predictor, id);
            long time = user.lastRatedAt();
            for (int limit : new int[] {0, 1, 5, 100}) {
                for (Ranking ranking : Ranking.values()) {
                    Recommender recommender = new Recommender(predictor, user, ranking, PHONE, time);
                    assertThat(recommender.top(limit, ELIGIBLE)).isEqualTo(bruteForce(recommender::score, limit));
                    for (Strategy strategy : Strategy.values()) {
                        Group group = new Group(predictor, List.of(user, user(predictor, "u9")), strategy, PHONE, time);
                        assertThat(group.top(ranking, limit, ELIGIBLE))
                                .isEqualTo(bruteForce(item -> group.score(ranking, item), limit));
                    }
                }
                ThompsonSampler sampler = new ThompsonSampler(predictor, user, PHONE, time, 7);
                assertThat(sampler.top(limit, ELIGIBLE)).isEqualTo(bruteForce(sampler::score, limit));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void soDoesAListFromACatalogueThatIsScannedOnAllCores(boolean perItemNoise) {
        ModelVersion small = Sample.fitted(Sample.spec(ModelKind.HIERARCHICAL).withPerItemNoise(perItemNoise));
        ItemLayout layout = small.design().itemLayout();
        ItemTable table = new ItemTable(layout, 110_000);
        SplittableRandom random = new SplittableRandom(3);
        for (int n = 0; n < 110_000; n++) {
            float[] row = small.items().get(n % small.items().size()).row();
            for (int c = 0; c < row.length; c++) {
                row[c] *= c < layout.dim() || c >= layout.patternAt() ? random.nextFloat(0.5f, 1.5f) : 1;
            }
            for (int c = layout.patternAt(); c < row.length; c++) {
                row[c] *= n % 2 == 0 ? 1 : 0.01f;
            }
            table.add("copy" + n, new ItemFactors(layout, random.nextInt(50), row));
        }
        Predictor predictor = new Predictor(new ModelVersion(small.parameters(), small.report(), table));

        for (String id : List.of("u0", "nobody")) {
            for (Ranking ranking : Ranking.values()) {
                Recommender recommender =
                        new Recommender(predictor, SMALL.posterior(small, id), ranking, PHONE, NO_TIME);
                assertThat(recommender.top(20, ELIGIBLE))
                        .isEqualTo(recommender.top(
                                20, at -> !ELIGIBLE.test(table.ids().get(at)), any -> true))
                        .isEqualTo(bruteForce(table.ids().stream(), recommender::score, 20));
            }
        }
    }

    @Test
    void scoresAreTheMeanTheLowerBoundAndAffinityTimesTheChanceOfLiking() {
        UserPosterior user = user(DEFAULT, "u1");
        Prediction prediction = DEFAULT.predict(user, "i0", PHONE, NO_TIME);
        double overlap = SMALL.ratingsOf("u1").stream()
                .mapToDouble(
                        r -> DenseModel.pattern(DEFAULT.item(r.itemId())).dot(DenseModel.pattern(DEFAULT.item("i0"))))
                .sum();
        double share = (DEFAULT.item("i0").count() + 1.0) / (SMALL.ratings().size() + 1);
        double liking = prediction.probabilityAbove(
                SMALL.ratings().stream().mapToDouble(Rating::value).average().orElseThrow());

        assertThat(Stream.of(Ranking.BLEND, Ranking.RATING, Ranking.LOWER_BOUND)
                        .mapToDouble(by -> new Recommender(DEFAULT, user, by, PHONE, NO_TIME)
                                .score("i0")
                                .score())
                        .toArray())
                .containsExactly(
                        new double[] {(Math.max(0, overlap) + share) * liking, prediction.mean(), prediction.lower()},
                        within(1e-9));
    }

    @ParameterizedTest
    @EnumSource(names = {"USER_INTERCEPT", "CROSSED", "HIERARCHICAL"})
    void anItemWithPromisingAttributesAndNoRatingsIsRecommended(ModelKind kind) {
        Predictor predictor = new Predictor(Sample.fitted(Sample.spec(kind)));
        UserPosterior user = user(predictor, "nobody");

        assertThat(new Recommender(predictor, user, Ranking.RATING, PHONE, NO_TIME).top(8, id -> true))
                .extracting(ScoredItem::itemId)
                .contains("fresh");
        assertThat(new Recommender(predictor, user, Ranking.BLEND, PHONE, NO_TIME).top(1, "fresh"::equals))
                .singleElement()
                .satisfies(item -> assertThat(item.score()).isPositive());
    }

    @ParameterizedTest
    @EnumSource
    void thompsonDrawsHaveThePosteriorsMeanAndVariance(ModelKind kind) {
        Predictor predictor = withLiveItems(Sample.spec(kind));
        UserPosterior user = user(predictor, "u3");
        for (String item : List.of("i0", "fresh")) {
            Moments draws = new Moments();
            for (long seed = 0; seed < 4000; seed++) {
                draws.add(new ThompsonSampler(predictor, user, PHONE, NO_TIME, seed)
                        .score(item)
                        .score());
            }

            Prediction prediction = predictor.predict(user, item, PHONE, NO_TIME);
            double variance = Math.pow(prediction.stddev(), 2)
                    - user.habits().noise() * predictor.item(item).noise();
            assertThat(draws.mean).isCloseTo(prediction.mean(), within(4 * Math.sqrt(variance / draws.count)));
            assertThat(draws.squares / draws.count).isCloseTo(variance, withinPercentage(10));
        }
    }

    @Test
    void thompsonPagesOfOneSeedAgreeAndSeedsDiffer() {
        Function<Long, ThompsonSampler> sampler =
                seed -> new ThompsonSampler(DEFAULT, user(DEFAULT, "nobody"), PHONE, NO_TIME, seed);
        List<ScoredItem> pages = new ArrayList<>(sampler.apply(1L).top(5, id -> true));
        List<String> seen = pages.stream().map(ScoredItem::itemId).toList();
        pages.addAll(sampler.apply(1L).top(5, id -> !seen.contains(id)));

        assertThat(pages).isEqualTo(sampler.apply(1L).top(10, id -> true));
        assertThat(LongStream.range(0, 10)
                        .mapToObj(seed -> sampler.apply(seed).top(20, id -> true).stream()
                                .map(ScoredItem::itemId)
                                .toList()))
                .doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @EnumSource
    void aGroupOfOneGetsThatUsersList(Strategy strategy) {
        UserPosterior user = user(DEFAULT, "u1");
        for (Ranking ranking : Ranking.values()) {
            assertThat(new Group(DEFAULT, List.of(user), strategy, PHONE, NO_TIME).top(ranking, 10, ELIGIBLE))
                    .extracting(ScoredItem::itemId)
                    .isEqualTo(new Recommender(DEFAULT, user, ranking, PHONE, NO_TIME)
                            .top(10, ELIGIBLE).stream().map(ScoredItem::itemId).toList());
        }
    }

    @Test
    void aGroupPredictsItsAverageOrItsLeastHappyMemberAndSharesTheItemsUncertainty() {
        Predictor predictor = new Predictor(Sample.fitted(Sample.spec(ModelKind.CROSSED)));
        List<UserPosterior> members = List.of(user(predictor, "u1"), user(predictor, "u2"));
        Prediction first = predictor.predict(members.get(0), "fresh", PHONE, NO_TIME);
        Prediction second = predictor.predict(members.get(1), "fresh", PHONE, NO_TIME);
        double covariance = predictor.item("fresh").effectCovariance(0, 0);

        Prediction average = new Group(predictor, members, Strategy.AVERAGE, PHONE, NO_TIME).predict("fresh");

        assertThat(average.mean()).isCloseTo((first.mean() + second.mean()) / 2, within(1e-12));
        assertThat(Math.pow(2 * average.stddev(), 2))
                .isCloseTo(Math.pow(first.stddev(), 2) + Math.pow(second.stddev(), 2) + 2 * covariance, within(1e-9));
        assertThat(new Group(predictor, members, Strategy.LEAST_MISERY, PHONE, NO_TIME).predict("fresh"))
                .isEqualTo(first.mean() < second.mean() ? first : second);
        assertThatThrownBy(() -> new Group(predictor, List.of(), Strategy.AVERAGE, PHONE, NO_TIME))
                .hasMessageContaining("at least one member");
    }

    @Test
    void theMostRatedItemsCountLiveRatings() {
        List<PopularItem> popular = PopularItem.top(DEFAULT, 100, ELIGIBLE);

        assertThat(popular).hasSize(29).isSortedAccordingTo(Comparator.comparingInt(item -> -item.ratings()));
        assertThat(popular.subList(0, 2)).extracting(PopularItem::itemId).containsExactly("i29", "new");
    }

    private static UserPosterior user(Predictor predictor, String id) {
        return SMALL.posterior(predictor.version(), id);
    }

    private static List<ScoredItem> bruteForce(Function<String, ScoredItem> score, int limit) {
        return bruteForce(Stream.concat(SMALL.items().keySet().stream(), Stream.of("new")), score, limit);
    }

    private static List<ScoredItem> bruteForce(Stream<String> ids, Function<String, ScoredItem> score, int limit) {
        return ids.filter(ELIGIBLE)
                .map(score)
                .sorted(Comparator.comparingDouble(ScoredItem::score).reversed().thenComparing(ScoredItem::itemId))
                .limit(limit)
                .toList();
    }
}
