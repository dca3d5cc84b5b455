package io.factorstream.model.fit;

import static io.factorstream.model.Sample.SMALL;
import static io.factorstream.model.fit.DenseModel.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.factorstream.model.Rating;
import io.factorstream.model.Sample;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.fit.EmCoordinator.Start;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ItemTable;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Parameters;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.assertj.core.data.Offset;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class EmTest {
    /** The dense side starts from published items, which are rounded to single precision. */
    private static final Offset<Double> ROUNDING = within(2e-5);

    /** Lacks the last users, and with them some levels' shares, and two items. */
    private static final Sample EARLIER = SMALL.with(SMALL.ratings().subList(0, 650).stream()
            .filter(rating -> !List.of("i3", "i20").contains(rating.itemId()))
            .toList());

    @ParameterizedTest
    @MethodSource("io.factorstream.model.Sample#specs")
    void anIterationAndItsObjectiveEqualTheDenseCalculation(ModelSpec spec) {
        List<Parameters> iterates = new ArrayList<>();
        SMALL.fit(new BatchFit(spec, SMALL.scale()).onRound(round -> {
            if (round.phase() == Round.Phase.ITERATE) {
                iterates.add(round.parameters());
            }
        }));
        ModelVersion before = asIterated(SMALL.fit(spec.withStopping(10, 0)));
        ModelVersion after = asIterated(SMALL.fit(spec.withStopping(11, 0)));

        DenseIteration dense =
                new DenseIteration(SMALL, new ModelVersion(iterates.get(10), before.report(), before.items()));

        Parameters parameters = iterates.get(11);
        DenseModel model = new DenseModel(parameters);
        assertThat(parameters.beta()).containsExactly(dense.beta, ROUNDING);
        assertThat(parameters.noise()).isCloseTo(dense.noise, ROUNDING);
        dense.coefficients.forEach((side, coefficients) -> {
            assertThat(parameters.prior(side).coefficients()).containsExactly(values(coefficients), ROUNDING);
            assertThat(parameters.prior(side).covariance())
                    .containsExactly(values(dense.covariances.get(side)), ROUNDING);
        });
        assertThat(dense.items).hasSize(30).allSatisfy((id, expected) -> {
            ItemFactors item = after.items().find(id);
            assertThat(values(model.mean(item))).containsExactly(values(expected.mean()), ROUNDING);
            assertThat(values(model.covariance(item))).containsExactly(values(expected.covariance()), ROUNDING);
            assertThat(item.noise()).isCloseTo(dense.itemNoise.get(id), ROUNDING);
        });
        assertThat(after.report().objective().get(10)).isCloseTo(dense.objective, within(1e-3));
    }

    @Test
    void soDoesOneWhoseSumsSpanSeveralPanels() {
        anIterationAndItsObjectiveEqualTheDenseCalculation(
                Sample.spec(ModelKind.HIERARCHICAL).withRank(33));
    }

    @ParameterizedTest
    @EnumSource(names = {"HIERARCHICAL", "SLOPES"})
    void aShardWithSeveralBlocksOfRatersFitsAsManyWithOneDo(ModelKind kind) {
        Sample many = Sample.random(ItemSums.BLOCK_RATERS + 500, 12, 0.3, 2);
        BatchFit fit = new BatchFit(Sample.spec(kind).withStopping(3, 0), many.scale());

        ModelVersion blocks = many.fit(fit.shards(1));
        ModelVersion shards = many.fit(fit.shards(8));

        assertThat(last(blocks)).isCloseTo(last(shards), within(1e-4));
        for (String item : shards.items().ids()) {
            assertThat(blocks.items().find(item).row())
                    .containsExactly(shards.items().find(item).row(), within(1e-5f));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"USER_INTERCEPT", "FACTOR", "FACTOR_USER"})
    void exactEmReachesTheLogLikelihood(ModelKind kind) {
        ModelVersion fit = SMALL.fit(Sample.spec(kind).withStopping(2000, 1e-9));
        DenseModel model = new DenseModel(fit.parameters());

        double logLikelihood = 0;
        for (String user : SMALL.users().keySet()) {
            List<Rating> ratings = SMALL.ratingsOf(user);
            SimpleMatrix g = new SimpleMatrix(ratings.size(), model.userDim);
            SimpleMatrix y = new SimpleMatrix(ratings.size(), 1);
            for (int n = 0; n < ratings.size(); n++) {
                ItemFactors item = fit.items().find(ratings.get(n).itemId());
                double[] columns =
                        model.columns(SMALL.user(user), item, ratings.get(n).context());
                g.setRow(n, 0, values(model.pairing().mult(model.mean(item)).plus(model.z(columns, model.userDim))));
                y.set(n, ratings.get(n).value() - model.fixed(columns));
            }
            SimpleMatrix w = model.regressors(Source.USER, SMALL.user(user), List.of());
            y = y.minus(g.mult(model.coefficients(Source.USER)).mult(w));
            SimpleMatrix covariance = g.mult(model.priorCovariance(Source.USER))
                    .mult(g.transpose())
                    .plus(fit.parameters().noise(), SimpleMatrix.identity(ratings.size()));
            logLikelihood -= (Math.log(covariance.scale(2 * Math.PI).determinant()) + y.dot(covariance.solve(y))) / 2;
        }

        assertThat(fit.report().converged()).isTrue();
        assertThat(last(fit)).isCloseTo(logLikelihood, within(1e-3));
    }

    @ParameterizedTest
    @MethodSource("io.factorstream.model.Sample#specs")
    void theObjectiveNeverFallsFromAColdOrAWarmStart(ModelSpec spec) {
        ModelVersion cold = EARLIER.fit(spec);
        ModelVersion warm = SMALL.fit(new BatchFit(spec, SMALL.scale()).after(cold, Start.WARM));

        assertThat(List.of(cold.report().warm(), warm.report().warm())).containsExactly(false, true);
        for (ModelVersion fit : List.of(cold, warm)) {
            List<Double> objective = fit.report().objective();
            assertThat(objective).hasSize(20);
            for (int n = 1; n < objective.size(); n++) {
                assertThat(objective.get(n)).isGreaterThan(objective.get(n - 1) - 1e-8);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("io.factorstream.model.Sample#specs")
    void theFitIsTheSameOnAnyNumberOfShardsAndInAnyOrder(ModelSpec spec) {
        ModelVersion earlier = EARLIER.fit(spec);
        List<Rating> shuffled = new ArrayList<>(SMALL.ratings());
        Collections.shuffle(shuffled, new Random(1));
        for (Start start : List.of(Start.COLD, Start.WARM)) {
            BatchFit fit = new BatchFit(spec, SMALL.scale()).after(earlier, start);
            ModelVersion one = SMALL.fit(fit.shards(1));
            for (int shards : new int[] {4, 12}) {
                ModelVersion many = SMALL.with(shuffled).fit(fit.shards(shards));

                assertThat(last(many)).isCloseTo(last(one), within(1e-4));
                assertThat(many.items().ids()).hasSameElementsAs(one.items().ids());
                for (String item : one.items().ids()) {
                    assertThat(many.items().find(item).row())
                            .containsExactly(one.items().find(item).row(), within(1e-5f));
                }
                assertThat(SMALL.posterior(many, "u5").mean())
                        .containsExactly(SMALL.posterior(one, "u5").mean(), ROUNDING);
                assertThat(SMALL.predict(many, "u5", "i3").stddev())
                        .isCloseTo(SMALL.predict(one, "u5", "i3").stddev(), ROUNDING);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void aWarmStartOnUnchangedDataGoesOnWhereTheFitStopped(ModelKind kind) {
        ModelSpec spec = Sample.spec(kind).withStopping(500, 1e-5);
        ModelVersion cold = SMALL.fit(spec);

        ModelVersion warm = SMALL.fit(new BatchFit(spec, SMALL.scale()).after(cold, Start.AUTOMATIC));

        assertThat(warm.report().objective()).hasSizeLessThan(8);
        assertThat(warm.report().objective().get(0)).isCloseTo(last(cold), within(2.0));
    }

    @Test
    void growthByHalfOrOtherOptionsForceAColdStart() {
        ModelSpec spec = Sample.spec(ModelKind.HIERARCHICAL);
        ModelVersion first = SMALL.with(SMALL.ratings().subList(0, 500)).fit(spec);
        BatchFit same = new BatchFit(spec, SMALL.scale());

        ModelVersion second = SMALL.with(SMALL.ratings().subList(0, 700)).fit(same.after(first, Start.AUTOMATIC));
        ModelVersion third = SMALL.fit(same.after(second, Start.AUTOMATIC));
        ModelVersion other = SMALL.fit(new BatchFit(spec.withRank(4), SMALL.scale()).after(third, Start.WARM));

        assertThat(List.of(second, third, other))
                .extracting(version -> version.report().warm())
                .containsExactly(true, false, false);
    }

    /** Undoes what a version does to its items for serving. */
    private static ModelVersion asIterated(ModelVersion served) {
        ItemLayout layout = served.design().itemLayout();
        ItemTable table = new ItemTable(layout, served.items().size());
        for (String id : served.items().ids()) {
            ItemFactors item = served.items().find(id);
            double[] row = item.slice(0, layout.width());
            served.parameters().followCount(row, item.count() + 1, item.count());
            row[layout.noiseAt()] *= served.parameters().tuning().noise().centre();
            table.add(id, ItemFactors.of(layout, item.count(), row));
        }
        return new ModelVersion(served.parameters(), served.report(), table);
    }

    private static double last(ModelVersion fit) {
        return fit.report().objective().get(fit.report().objective().size() - 1);
    }
}
