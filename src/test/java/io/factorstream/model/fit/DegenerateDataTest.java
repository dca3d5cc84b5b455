package io.factorstream.model.fit;

import static io.factorstream.model.Sample.SMALL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.Sample;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.fit.EmCoordinator.Start;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.version.ModelVersion;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DegenerateDataTest {
    private static final String SPECS = "io.factorstream.model.Sample#specs";
    private static final int GROWN_DATA_SETS = Integer.getInteger("grownDataSets", 6);

    @ParameterizedTest
    @MethodSource(SPECS)
    void predictionsFollowTheUnitsAndTheOriginOfTheRatings(ModelSpec spec) {
        ModelVersion plain = SMALL.fit(spec);
        for (double[] change : new double[][] {{25, -25}, {1, 1e9}, {1e-6, 0}, {1e9, 0}}) {
            double unit = change[0];
            Sample data = SMALL.rescaled(y -> unit * y + change[1]);
            ModelVersion fit = data.fit(spec);
            for (String user : List.of("u1", "nobody")) {
                for (String item : List.of("i2", "fresh", "nothing")) {
                    Prediction expected = SMALL.predict(plain, user, item);
                    Prediction actual = data.predict(fit, user, item);
                    assertThat((actual.mean() - change[1]) / unit).isCloseTo(expected.mean(), within(1e-4));
                    assertThat(actual.stddev() / unit).isCloseTo(expected.stddev(), within(1e-4));
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource(SPECS)
    void oneRatingOneUserOneItemAndARankAboveTheItemCountAllFit(ModelSpec spec) {
        ModelSpec patient = spec.withStopping(100, 1e-6);
        List<Sample> samples = List.of(
                stars(1, n -> new Rating("u0", "i0", 4, 0)),
                stars(20, n -> new Rating("u0", "i" + n, 1 + n * n % 5, n)),
                stars(20, n -> new Rating("u" + n, "i0", 1 + n * n % 5, n)),
                stars(20, n -> new Rating("u" + n, "i" + n, 1 + n * n % 5, n)),
                stars(30, n -> new Rating("u" + n / 3, "i" + n % 3, 1 + n * n % 5, n)));
        for (Sample data : samples) {
            assertSensible(data, data.fit(patient.withRank(8)));
        }
    }

    @ParameterizedTest
    @MethodSource(SPECS)
    void equalRatingsPredictThatRating(ModelSpec spec) {
        Sample data = stars(60, n -> new Rating("u" + n / 6, "i" + n % 7, 4, n));
        for (RatingScale scale : List.of(RatingScale.FIVE_STARS, new RatingScale(4, 4))) {
            ModelVersion fit = data.fit(new BatchFit(spec.withStopping(100, 1e-9), scale).shards(1));

            assertSensible(data, fit);
            assertThat(data.predict(fit, "u0", "i6").unclippedMean()).isCloseTo(4, within(0.01));
            assertThat(data.predict(fit, "nobody", "nothing").unclippedMean()).isCloseTo(4, within(0.01));
        }
    }

    @ParameterizedTest
    @MethodSource(SPECS)
    void withoutRatingsEveryPairIsAtTheMiddleOfTheScale(ModelSpec spec) {
        Sample none = stars(0, n -> null);
        ModelVersion emptied = none.fit(new BatchFit(spec, none.scale()).after(Sample.fitted(spec), Start.AUTOMATIC));

        for (ModelVersion version : List.of(ModelVersion.prior(spec, none.scale()), none.fit(spec), emptied)) {
            assertThat(none.predict(version, "u0", "i0").mean()).isEqualTo(3);
            assertThat(none.predict(version, "u0", "i0").stddev()).isBetween(0.8, 1.3);
        }
        assertThat(emptied.items().ids()).hasSameElementsAs(SMALL.items().keySet());
    }

    @ParameterizedTest
    @MethodSource(SPECS)
    void dataGrownFromNothingUnderTheSweepScheduleIsNeverRefused(ModelSpec options) {
        ModelSpec defaults = ModelSpec.of(options.kind());
        ModelSpec spec = options.withRank(defaults.rank()).withStopping(30, defaults.tolerance());
        for (int seed = 0; seed < GROWN_DATA_SETS; seed++) {
            Random random = new Random(31L * seed + options.kind().toString().hashCode());
            // The first is large enough for the guard to compare versions.
            Sample source = seed % 6 == 0
                    ? Sample.random(30, 20, 0.55, seed)
                    : Sample.random(1 + random.nextInt(12), 1 + random.nextInt(12), 0.6, seed);
            List<Rating> arrivals = new ArrayList<>(source.rescaled(y -> RatingScale.FIVE_STARS.clip(Math.rint(y)))
                    .ratings());
            Collections.shuffle(arrivals, random);
            ModelVersion served = ModelVersion.prior(spec, RatingScale.FIVE_STARS);
            for (int held = 1; held <= arrivals.size(); held++) {
                long fitted = served.parameters().ratings().count();
                if (held == 1 || held - fitted >= SweepSchedule.changesDue(fitted)) {
                    Sample data = source.with(arrivals.subList(0, held));
                    served = data.fit(
                            new BatchFit(spec, RatingScale.FIVE_STARS).shards(1).after(served, Start.AUTOMATIC));
                    assertSensible(data, served);
                }
            }
        }
    }

    private static Sample stars(int count, IntFunction<Rating> rating) {
        List<Rating> ratings = IntStream.range(0, count).mapToObj(rating).toList();
        return new Sample(ratings, SMALL.users(), SMALL.items(), RatingScale.FIVE_STARS);
    }

    /** Maximum likelihood may extrapolate far from a few ratings; the default model may not. */
    private static void assertSensible(Sample data, ModelVersion fit) {
        for (String user : List.of("u0", "u1", "nobody")) {
            for (String item : List.of("i0", "i1", "fresh", "nothing")) {
                Prediction prediction = data.predict(fit, user, item);
                assertThat(prediction.unclippedMean()).isFinite();
                assertThat(prediction.stddev()).isFinite().isPositive();
                if (fit.parameters().spec().learnsPriors()) {
                    assertThat(prediction.unclippedMean()).isBetween(0.0, 6.0);
                    assertThat(prediction.stddev()).isBetween(0.01, 3.0);
                }
            }
        }
    }
}
