package io.factorstream.model.posterior;

import static io.factorstream.model.Sample.PHONE;
import static io.factorstream.model.Sample.SMALL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.Sample;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.version.ModelVersion;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PosteriorTest {
    private static final long HOUR = 3_600_000;

    @ParameterizedTest
    @MethodSource("io.factorstream.model.Sample#specs")
    void predictionsEqualTheDenseCalculation(ModelSpec spec) {
        ModelVersion version = Sample.fitted(spec);
        Predictor predictor = new Predictor(version);
        for (String user : List.of("u0", "u7", "nobody")) {
            DensePosterior dense = DensePosterior.of(version, SMALL.user(user), SMALL.ratingsOf(user));
            assertEqual(SMALL.posterior(version, user), dense);
            for (String item : List.of("i0", "i29", "fresh", "nothing")) {
                Prediction prediction = SMALL.predict(version, user, item);
                assertThat(prediction.unclippedMean())
                        .isCloseTo(dense.predictedMean(predictor.item(item), PHONE), within(1e-9));
                assertThat(Math.pow(prediction.stddev(), 2))
                        .isCloseTo(dense.predictedVariance(predictor.item(item), PHONE), within(1e-9));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("io.factorstream.model.Sample#specs")
    void anyOrderOfArrivalsReRatingsAndRetractionsGivesTheBatchPosterior(ModelSpec spec) {
        ModelVersion version = Sample.fitted(spec);
        for (int seed = 0; seed < 4; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            Attributes attributes = SMALL.user("u" + seed);
            Map<String, Rating> held = new HashMap<>();
            UserEvidence evidence = new UserEvidence(version, attributes);
            for (int step = 0; step < 160; step++) {
                // Items from i30 on are not in the version. Coarse times give ties, and span several sittings.
                String item = "i" + random.nextInt(seed == 0 ? 3 : 34);
                Rating old = held.remove(item);
                if (old != null) {
                    evidence.remove(old);
                }
                if (random.nextDouble() < (step < 90 ? 0.85 : 0.15)) {
                    Attributes context = random.nextBoolean() ? PHONE : Attributes.NONE;
                    held.put(item, new Rating("u", item, random.nextInt(1, 6), random.nextInt(12) * HOUR / 4, context));
                    evidence.add(held.get(item));
                }
                evidence = evidence.isWhole()
                        ? new UserEvidence(version, attributes, evidence.count(), evidence.sums(), evidence.recent())
                        : UserEvidence.of(version, attributes, held.values());
                assertThat(evidence.count()).isEqualTo(held.size());
                assertEqual(evidence.posterior(), DensePosterior.of(version, attributes, held.values()));
                double[] given = evidence.posterior().habits().given();
                assertThat(given).hasSize(spec.learnsPriors() ? 5 : 0);
                for (int value = 1; value <= given.length; value++) {
                    assertThat(given[value - 1])
                            .isEqualTo(Collections.frequency(
                                    held.values().stream().map(Rating::value).toList(), (double) value));
                }
            }
        }
    }

    @Test
    void theRecentShiftAppliesWithinAnHourOfTheLastRatingAndTheDriftFadesBeyond() {
        ModelVersion version = Sample.fitted(Sample.spec(ModelKind.HIERARCHICAL));
        UserPosterior user = UserPosterior.of(version, Attributes.NONE, List.of(new Rating("u", "i1", 9, 5 * HOUR)));

        assertThat(user.recentShift()).isPositive();
        assertThat(user.shiftAt(6 * HOUR)).isEqualTo(user.recentShift());
        long halfLife = (long) version.parameters().tuning().drift().halfLife();
        assertThat(user.habits().drift()).isPositive();
        assertThat(List.of(user.shiftAt(5 * HOUR + halfLife), user.shiftAt(5 * HOUR - halfLife)))
                .containsOnly(user.habits().drift() / 2);
        assertThat(user.shiftAt(UserPosterior.NO_TIME)).isZero();
    }

    @Test
    void theMeanIsClippedToTheScaleAndTheIntervalIsNot() {
        ModelVersion version = ModelVersion.prior(ModelSpec.of(ModelKind.CROSSED), RatingScale.FIVE_STARS);
        UserPosterior user = UserPosterior.of(version, Attributes.NONE, List.of(new Rating("u", "a", 50, 0)));

        Prediction prediction = new Predictor(version).predict(user, "b", Attributes.NONE, UserPosterior.NO_TIME);

        assertThat(prediction.mean()).isEqualTo(5);
        assertThat(prediction.lower()).isGreaterThan(5);
    }

    @Test
    void theChanceOfAHighRatingFollowsTheNormalCurve() {
        Prediction prediction = new Prediction(3, 3, 2);

        assertThat(prediction.probabilityAbove(3)).isEqualTo(0.5);
        assertThat(prediction.probabilityAbove(1)).isCloseTo(0.841345, within(2e-4));
        assertThat(prediction.probabilityAbove(prediction.upper())).isCloseTo(0.05, within(2e-4));
    }

    private static void assertEqual(UserPosterior actual, DensePosterior expected) {
        assertThat(actual.mean()).containsExactly(expected.mean(), within(1e-8));
        assertThat(actual.covariance()).containsExactly(expected.covariance(), within(1e-8));
        assertThat(actual.recentShift()).isCloseTo(expected.recentShift(), within(1e-8));
        assertThat(actual.habits().noise()).isCloseTo(expected.noise(), within(1e-8));
        assertThat(actual.habits().drift()).isCloseTo(expected.drift(), within(1e-8));
    }
}
