package io.factorstream.model.posterior;

import static io.factorstream.model.Sample.PHONE;
import static io.factorstream.model.Sample.SMALL;
import static io.factorstream.model.fit.DenseModel.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.Sample;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.fit.DenseModel;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import java.util.List;
import java.util.Map;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ItemEvidenceTest {
    private static final ModelVersion VERSION = Sample.fitted(Sample.spec(ModelKind.HIERARCHICAL));

    @ParameterizedTest
    @EnumSource(names = "USER_INTERCEPT", mode = EnumSource.Mode.EXCLUDE)
    void aNewItemsRatingsUpdateItsPriorAsABayesianRegression(ModelKind kind) {
        ModelVersion version = Sample.fitted(Sample.spec(kind));
        DenseModel model = new DenseModel(version.parameters());
        ItemFactors prior = version.items().find("fresh");
        SimpleMatrix precision = model.covariance(prior).invert();
        SimpleMatrix start = model.mean(prior);
        if (kind == ModelKind.HIERARCHICAL) {
            // The prior follows the count, from the first rating's to the tenth's.
            SimpleMatrix coefficients = model.coefficients(Source.ITEM);
            start = start.plus(Math.log(11 / 2.0), coefficients.getColumn(coefficients.getNumCols() - 1));
        }
        SimpleMatrix shift = precision.mult(start);
        ItemEvidence evidence = new ItemEvidence();
        for (int n = 0; n < 9; n++) {
            DensePosterior user = DensePosterior.of(version, SMALL.user("u" + n), SMALL.ratingsOf("u" + n));
            double[] columns = model.columns(SMALL.user("u" + n), prior, PHONE);
            SimpleMatrix mean = DenseModel.column(user.mean());
            SimpleMatrix z = model.z(columns, model.userDim);
            SimpleMatrix k = model.pairing().transpose().mult(mean).plus(model.z(columns, model.itemDim));
            SimpleMatrix g = model.pairing().mult(model.mean(prior)).plus(z);
            double noise = user.noise()
                    * (prior.noise()
                            + g.dot(DenseModel.matrix(model.userDim, model.userDim, user.covariance())
                                    .mult(g)));
            precision = precision.plus(1 / noise, k.mult(k.transpose()));
            shift = shift.plus((1 + n % 5 - model.fixed(columns) - z.dot(mean)) / noise, k);
            evidence.add(observe(version, "u" + n, "fresh", 1 + n % 5));
            evidence = new ItemEvidence(evidence.count(), evidence.sums());
        }

        ItemFactors live = evidence.refresh(version, "fresh", SMALL.item("fresh"));

        assertThat(live.count()).isEqualTo(9);
        assertThat(values(model.mean(live))).containsExactly(values(precision.solve(shift)), within(1e-5));
        assertThat(values(model.covariance(live).diag()))
                .containsExactly(values(precision.invert().diag()), within(1e-5));
    }

    @Test
    void poorRatingsLowerAndNarrowThePredictionsForAnItemThatTheVersionLacks() {
        ItemEvidence evidence = new ItemEvidence();
        for (int n = 0; n < 20; n++) {
            evidence.add(observe(VERSION, "u" + n, "new", 1));
        }

        Prediction after = predict(evidence.refresh(VERSION, "new", Attributes.NONE));

        assertThat(predict(VERSION.unknownItem()).mean()).isGreaterThan(2.8);
        assertThat(after.mean()).isLessThan(1.7);
        assertThat(after.stddev()).isLessThan(predict(VERSION.unknownItem()).stddev());
    }

    @Test
    void takingRatingsBackUndoesThem() {
        ItemObservation kept = observe(VERSION, "u1", "i29", 5);
        ItemObservation retracted = observe(VERSION, "u2", "i29", 1);
        ItemEvidence only = new ItemEvidence();
        only.add(kept);
        ItemEvidence evidence = new ItemEvidence();
        List.of(retracted, kept, retracted.negated()).forEach(evidence::add);

        assertThat(evidence.refresh(VERSION, "i29", SMALL.item("i29")).row())
                .containsExactly(only.refresh(VERSION, "i29", SMALL.item("i29")).row(), within(1e-6f));

        evidence.add(kept.negated());
        evidence.add(kept.negated());
        assertThat(evidence.count()).isZero();
        assertThat(evidence.refresh(VERSION, "i29", SMALL.item("i29"))).isNull();
    }

    @ParameterizedTest
    @EnumSource
    void newAttributesMoveAnUnratedItemToTheirPriorAndUnchangedOnesMoveNothing(ModelKind kind) {
        ModelVersion version = Sample.fitted(Sample.spec(kind));
        Attributes old = Attributes.of(Map.of("year", 1980, "tags", List.of()));

        assertThat(new ItemEvidence().refresh(version, "fresh", old).row())
                .containsExactly(version.parameters().unratedItem(old).row(), within(1e-5f));
        assertThat(new ItemEvidence().refresh(version, "i0", SMALL.item("i0"))).isNull();
    }

    @Test
    void newAttributesHardlyMoveAWellRatedItem() {
        Attributes changed = Attributes.of(Map.of("year", 1900, "tags", List.of()));
        double withoutRatings = predict(VERSION.parameters().unratedItem(changed))
                        .mean()
                - predict(VERSION.parameters().unratedItem(SMALL.item("i0"))).mean();

        double withRatings =
                predict(new ItemEvidence().refresh(VERSION, "i0", changed)).mean()
                        - predict(VERSION.items().find("i0")).mean();

        assertThat(withRatings / withoutRatings).isBetween(0.001, 0.2);
    }

    private static ItemObservation observe(ModelVersion version, String user, String item, double value) {
        return ItemObservation.of(version, SMALL.posterior(version, user), new Rating(user, item, value, 0, PHONE));
    }

    private static Prediction predict(ItemFactors item) {
        return new Predictor(VERSION).predict(SMALL.posterior(VERSION, "nobody"), item, PHONE, UserPosterior.NO_TIME);
    }
}
