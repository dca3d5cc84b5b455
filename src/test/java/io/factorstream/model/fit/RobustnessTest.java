package io.factorstream.model.fit;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.RealData;
import io.factorstream.dataset.Dataset;
import io.factorstream.dataset.Datasets;
import io.factorstream.dataset.ReadOptions;
import io.factorstream.model.Attributes;
import io.factorstream.model.HeldOut;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.Sample;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.ranking.PopularItem;
import io.factorstream.model.ranking.Ranking;
import io.factorstream.model.ranking.Recommender;
import io.factorstream.model.ranking.ScoredItem;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.simulation.Simulation;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The default model with its default options, beside {@code crossed}, for known and for cold users and items. */
class RobustnessTest {
    @Test
    void itHoldsUpOnVerySparseLongTailedData() {
        compare(Sample.of(Simulation.stars(4000, 2000, 1).ratings(12_000), RatingScale.FIVE_STARS), 1.02);
    }

    @Test
    void itFindsLittleInPureNoise() {
        SplittableRandom random = new SplittableRandom(1);
        Simulation simulation = Simulation.stars(600, 300, 1);
        List<Rating> noise = simulation.ratings(12_000).stream()
                .map(r -> new Rating(r.userId(), r.itemId(), 50 + 10 * random.nextGaussian(), r.timestamp()))
                .toList();

        compare(new Sample(noise, simulation.users(), simulation.items(), new RatingScale(0, 100)), 1.04);
    }

    @Test
    void itKeepsItsFactorsWhereSparseDataHasStructure() {
        compare(Sample.random(600, 300, 0.05, 1), 0.75);
    }

    @Test
    void itHoldsUpOnTinyData() {
        double[] sums = new double[3];
        for (int seed = 0; seed < 10; seed++) {
            Simulation simulation = Simulation.stars(30, 25, seed);
            HeldOut split = HeldOut.of(Sample.of(simulation.ratings(150), RatingScale.FIVE_STARS), seed);
            HeldOut.Score score = split.score(fit(split, ModelKind.HIERARCHICAL), rating -> true);
            sums[0] += score.mse();
            sums[1] +=
                    split.score(fit(split, ModelKind.CROSSED), rating -> true).mse();
            sums[2] += score.coverage();
        }

        assertThat(sums[0]).isLessThan(1.03 * sums[1]);
        assertThat(sums[2] / 10).isBetween(0.85, 0.96);
    }

    @Test
    void theBlendKeepsUpWithPopularityWherePeopleChooseMostlyByIt() {
        HeldOut split = HeldOut.of(Sample.of(Simulation.stars(400, 200, 1).ratings(12_000), RatingScale.FIVE_STARS), 1);
        Predictor predictor = new Predictor(fit(split, ModelKind.HIERARCHICAL));
        Set<String> liked = split.test().stream()
                .filter(r -> r.value() >= 4)
                .map(r -> r.userId() + "/" + r.itemId())
                .collect(Collectors.toSet());
        long blendHits = 0;
        long popularHits = 0;
        for (var user : split.train().ratings().stream()
                .collect(Collectors.groupingBy(Rating::userId))
                .entrySet()) {
            Set<String> rated = user.getValue().stream().map(Rating::itemId).collect(Collectors.toSet());
            Predicate<String> isHit = item -> liked.contains(user.getKey() + "/" + item);
            UserPosterior posterior = UserPosterior.of(predictor.version(), Attributes.NONE, user.getValue());
            blendHits += new Recommender(predictor, posterior, Ranking.BLEND, Attributes.NONE, UserPosterior.NO_TIME)
                    .top(5, id -> !rated.contains(id)).stream()
                            .map(ScoredItem::itemId)
                            .filter(isHit)
                            .count();
            popularHits += PopularItem.top(predictor, 5, id -> !rated.contains(id)).stream()
                    .map(PopularItem::itemId)
                    .filter(isHit)
                    .count();
        }

        assertThat(blendHits).isGreaterThan(popularHits);
    }

    @Test
    void itHoldsUpOnInstEval() {
        ReadOptions columns = new ReadOptions().userColumn("s").itemColumn("d").ratingColumn("y");

        compare(Sample.of(Datasets.readRatings(RealData.instEval(), columns).ratings(), RatingScale.FIVE_STARS), 1);
    }

    @Test
    void itHoldsUpOnMovieLens() {
        Dataset files =
                Datasets.read(RealData.movieLens("u1.base"), null, RealData.movieLens("u.item"), new ReadOptions());
        // With times, a new film would be taken for one of those that came last, and these are drawn from all.
        List<Rating> untimed = files.ratings().stream()
                .map(rating -> new Rating(rating.userId(), rating.itemId(), rating.value(), 0))
                .toList();

        compare(new Sample(untimed, Map.of(), files.items(), RatingScale.FIVE_STARS), 0.92);
    }

    /** {@code warmRatio} bounds the error for known users and items, as a share of that of {@code crossed}. */
    private static void compare(Sample data, double warmRatio) {
        HeldOut split = HeldOut.of(data, 1);
        ModelVersion byDefault = fit(split, ModelKind.HIERARCHICAL);
        ModelVersion crossed = fit(split, ModelKind.CROSSED);
        Map<String, Predicate<Rating>> parts =
                Map.of("warm", split.warm(), "cold user", split.coldUser(), "cold item", split.coldItem());
        // A new item's prior aims at its first rating, and most of a cold item's ratings here are a popular one's later
        // ones.
        Map<String, Double> bounds = Map.of("warm", warmRatio, "cold user", 1.04, "cold item", 1.08);
        parts.forEach((name, part) -> {
            HeldOut.Score score = split.score(byDefault, part);
            assertThat(score.mse() / split.score(crossed, part).mse()).as(name).isLessThan(bounds.get(name));
            assertThat(score.coverage()).as(name).isBetween(0.85, 0.95);
        });
    }

    private static ModelVersion fit(HeldOut split, ModelKind kind) {
        return split.train().fit(ModelSpec.of(kind));
    }
}
