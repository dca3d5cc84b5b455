package io.factorstream.model.tuning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.Sample;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.fit.BatchFit;
import io.factorstream.model.fit.EmCoordinator;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.values.Probabilities;
import io.factorstream.model.version.Drift;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Parameters;
import io.factorstream.model.version.RatingSummary;
import io.factorstream.model.version.Tuning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each case plants one effect in made-up ratings, and looks for it in what a fit predicts. */
class TuningTest {
    private static final ModelSpec SPEC = ModelSpec.of(ModelKind.HIERARCHICAL).withRank(2);
    private static final int USERS = 400;
    private static final int ITEMS = 120;
    private static final int EACH = 40;
    private static final long DAY = Drift.DAY_MILLIS;
    private static final long END = 400 * DAY;

    private final SplittableRandom random = new SplittableRandom(7);

    private interface Rater {
        double rate(int user, int item, int place);
    }

    /** Everyone rates every tenth day or so, in no order of items. */
    private Sample ratings(RatingScale scale, Rater rater) {
        List<Rating> all = new ArrayList<>();
        for (int user = 0; user < USERS; user++) {
            int[] items = random.ints(0, ITEMS).distinct().limit(EACH).toArray();
            for (int place = 0; place < EACH; place++) {
                all.add(new Rating(
                        "u" + user,
                        "i" + items[place],
                        rater.rate(user, items[place], place),
                        END * place / EACH + random.nextLong(DAY)));
            }
        }
        return Sample.of(all, scale);
    }

    private static double level(int item) {
        return 3 + 0.5 * Math.sin(item);
    }

    private static double averageOver(IntStream members, IntToDoubleFunction measure) {
        return members.mapToDouble(measure).average().orElseThrow();
    }

    @Test
    void steadyAndErraticUsersEachGetTheirOwnSpread() {
        Sample data = ratings(
                Sample.WIDE, (user, item, place) -> level(item) + (user % 2 == 0 ? 0.4 : 1.2) * random.nextGaussian());

        ModelVersion fit = data.fit(SPEC);

        assertThat(averageOver(
                        IntStream.range(0, 50),
                        n -> data.predict(fit, "u" + 2 * n, "i1").stddev()))
                .isCloseTo(0.4, within(0.1));
        assertThat(averageOver(
                        IntStream.range(0, 50),
                        n -> data.predict(fit, "u" + (2 * n + 1), "i1").stddev()))
                .isCloseTo(1.2, within(0.1));
        assertThat(fit.parameters().noise()).isCloseTo((0.16 + 1.44) / 2, within(0.06));
    }

    @Test
    void whereAllAreAlikeNobodyGetsASpreadOfTheirOwnAndNothingDrifts() {
        Sample data = ratings(Sample.WIDE, (user, item, place) -> level(item) + 0.7 * random.nextGaussian());

        ModelVersion fit = data.fit(SPEC);

        Tuning tuning = fit.parameters().tuning();
        assertThat(IntStream.range(0, 50)
                        .mapToObj(user -> data.predict(fit, "u" + user, "i1").stddev()))
                .allSatisfy(stddev -> assertThat(stddev).isCloseTo(0.7, within(0.1)));
        assertThat(List.of(tuning.drift().users(), tuning.drift().items())).containsOnly(0.0);
        assertThat(tuning.firstRating()).isCloseTo(0, within(0.05));
        assertThat(tuning.values().values().isEmpty()).isTrue();
    }

    @Test
    void halfStarsGetProbabilitiesThatFollowEachUsersHabit() {
        // A third of the users give only whole stars.
        RatingScale scale = new RatingScale(0.5, 5);
        Sample data = ratings(scale, (user, item, place) -> {
            double steps = user % 3 == 0 ? 1 : 2;
            return Math.max(
                    1 / steps, Math.min(5, Math.rint(steps * (level(item) + 0.8 * random.nextGaussian())) / steps));
        });

        ModelVersion fit = data.fit(SPEC);
        ModelVersion sharded = data.fit(new BatchFit(SPEC, scale).shards(5));

        assertThat(probabilities(data, fit, 0).byLabel())
                .containsOnlyKeys("0.5", "1", "1.5", "2", "2.5", "3", "3.5", "4", "4.5", "5");
        assertThat(Arrays.stream(probabilities(data, fit, 0).chances()).sum()).isCloseTo(1, within(1e-12));
        assertThat(probabilities(data, sharded, 0).chances())
                .containsExactly(probabilities(data, fit, 0).chances(), within(1e-5));
        assertThat(averageOver(IntStream.range(0, 20), n -> halves(probabilities(data, fit, 3 * n))))
                .isLessThan(0.12);
        assertThat(averageOver(IntStream.range(0, 20), n -> halves(probabilities(data, fit, 3 * n + 1))))
                .isBetween(0.38, 0.55);
    }

    private static Probabilities probabilities(Sample data, ModelVersion fit, int user) {
        return new Predictor(fit)
                .forecast(data.posterior(fit, "u" + user), data.predict(fit, "u" + user, "i1"))
                .probabilities();
    }

    private static double halves(Probabilities probabilities) {
        return IntStream.range(0, 5).mapToDouble(n -> probabilities.of(n + 0.5)).sum();
    }

    @Test
    void aUsersLevelFollowsTheirRatingsAndFadesBackWhenTheyAreAway() {
        Sample data = ratings(
                Sample.WIDE,
                (user, item, place) ->
                        level(item) + (user % 2 == 0 ? 2.0 : -2.0) * (place - 20) / EACH + 0.5 * random.nextGaussian());

        ModelVersion fit = data.fit(SPEC);

        LongToDoubleFunction gapAt = time -> averageOver(
                IntStream.range(0, 100),
                user -> (user % 2 == 0 ? 1 : -1)
                        * (new Predictor(fit)
                                        .predict(data.posterior(fit, "u" + user), "i1", Attributes.NONE, time)
                                        .mean()
                                - level(1)));
        assertThat(gapAt.applyAsDouble(END)).isBetween(0.4, 1.0);
        assertThat(gapAt.applyAsDouble(5 * END)).isCloseTo(0, within(0.1));
    }

    @Test
    void anItemThatHasGoneOffIsPredictedNearerItsPresentLevel() {
        Sample data = ratings(
                Sample.WIDE,
                (user, item, place) ->
                        level(item) - (item % 4 == 0 && place >= 28 ? 1 : 0) + 0.5 * random.nextGaussian());

        ModelVersion fit = data.fit(SPEC);

        IntToDoubleFunction fall =
                item -> level(item) - data.predict(fit, "nobody", "i" + item).mean();
        // Over all its ratings such an item has fallen by 0.3.
        assertThat(averageOver(IntStream.range(0, 30), n -> fall.applyAsDouble(4 * n)))
                .isBetween(0.6, 1.1);
        assertThat(averageOver(IntStream.range(0, 30), n -> fall.applyAsDouble(4 * n + 1)))
                .isCloseTo(0, within(0.1));
    }

    @Test
    void aNewItemStartsWhereTheItemsThatCameLastDid() {
        List<Rating> all =
                new ArrayList<>(ratings(Sample.WIDE, (user, item, place) -> level(item) + 0.5 * random.nextGaussian())
                        .ratings());
        for (int n = 0; n < 600; n++) {
            all.add(new Rating(
                    "u" + n % USERS, "late" + n / 3, 2 + 0.5 * random.nextGaussian(), END - random.nextLong(30 * DAY)));
        }
        Sample data = Sample.of(all, Sample.WIDE);

        assertThat(data.predict(data.fit(SPEC), "nobody", "next").mean()).isCloseTo(2, within(0.15));
    }

    @Test
    void aNewcomerIsExpectedToStartAsOthersDidButNotToGoOnSo() {
        List<Rating> all = new ArrayList<>();
        for (int user = 0; user < 4000; user++) {
            int[] items = random.ints(0, ITEMS).distinct().limit(4).toArray();
            for (int place = 0; place < items.length; place++) {
                all.add(new Rating(
                        "u" + user, "i" + items[place], (place == 0 ? 4 : 3) + 0.5 * random.nextGaussian(), place));
            }
        }
        Sample data = Sample.of(all, Sample.WIDE);

        ModelVersion fit = data.fit(SPEC);

        assertThat(data.predict(fit, "nobody", "i1").mean()).isCloseTo(4, within(0.15));
        assertThat(averageOver(
                        IntStream.range(0, 50),
                        user -> data.predict(fit, "u" + user, "i1").mean()))
                .isCloseTo(3.25, within(0.1));
    }

    private Sample ofRank(int rank) {
        double[][] factors = new double[USERS + ITEMS][];
        Arrays.setAll(
                factors,
                n -> DoubleStream.generate(random::nextGaussian).limit(rank).toArray());
        return ratings(
                new RatingScale(-50, 50),
                (user, item, place) -> Dense.dot(factors[user], factors[USERS + item]) + 0.5 * random.nextGaussian());
    }

    @Test
    void theRankRisesOnlyWhereTheRatingsUseEveryFactorAndAGivenOneIsKept() {
        ModelSpec ten = ModelSpec.of(ModelKind.HIERARCHICAL).withStopping(25, 1e-4);
        ModelSpec auto = ten.withRankBy(ModelSpec.RankBy.DATA);
        ModelSpec unsaid = ten.withRankBy(ModelSpec.RankBy.SERVED);
        Sample rich = ofRank(12);

        ModelVersion chosen = rich.fit(unsaid);
        ModelVersion given = rich.fit(ten.withRank(6));
        ModelVersion kept = rich.fit(new BatchFit(unsaid, rich.scale()).after(given, EmCoordinator.Start.COLD));
        ModelVersion warm = rich.fit(new BatchFit(auto, rich.scale()).after(chosen, EmCoordinator.Start.AUTOMATIC));

        assertThat(List.of(ofRank(3).fit(auto), chosen, warm, given, kept))
                .extracting(fit -> fit.design().rank)
                .containsExactly(10, 20, 20, 6, 6);
        assertThat(warm.report().warm()).isTrue();
        assertThat(chosen.report().objective())
                .isEqualTo(rich.fit(ten.withRank(20)).report().objective());
        Parameters six = kept.parameters();
        assertThat(List.of(six.follows(unsaid), six.follows(auto), six.follows(ten)))
                .containsExactly(true, false, false);
    }

    @Test
    void theBudgetKeepsLargeDataOnTheLowRungs() {
        assertThat(List.of(
                        RankLadder.isAffordable(32, summary(1_000_000, 10_000)),
                        RankLadder.isAffordable(32, summary(2_000_000, 10_000)),
                        RankLadder.isAffordable(20, summary(4_000_000, 200_000)),
                        RankLadder.isAffordable(20, summary(5_000_000, 10_000)),
                        RankLadder.isAffordable(20, summary(1_000_000, 300_000))))
                .containsExactly(true, false, true, false, false);
    }

    private static RatingSummary summary(long ratings, long users) {
        return new RatingSummary(RatingScale.FIVE_STARS, ratings, users, 5000, 3, 1);
    }
}
