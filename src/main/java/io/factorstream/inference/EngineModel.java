package io.factorstream.inference;

import io.factorstream.model.Attributes;
import io.factorstream.model.RatingScale;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.posterior.Forecast;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.ranking.Ranking;
import io.factorstream.model.ranking.Recommender;
import io.factorstream.model.ranking.ScoredItem;
import io.factorstream.model.version.FitReport;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Parameters;
import io.factorstream.stream.backup.Export;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A model that the service's engine has fitted. It predicts and ranks as the service would after one cold sweep. */
public final class EngineModel implements OfflineModel {
    private final ModelVersion version;
    private final Predictor predictor;
    private final TrainingSet training;
    private final RowsByUser byUser;

    private EngineModel(ModelVersion version, TrainingSet training) {
        this.version = version;
        this.predictor = new Predictor(version);
        this.training = training;
        this.byUser = new RowsByUser(training.ratings());
    }

    /** {@code onIteration} hears the number of each iteration as it starts. */
    public static EngineModel fit(ModelSpec spec, RatingScale scale, TrainingSet training, IntConsumer onIteration) {
        return new EngineModel(Covariates.fit(spec, scale, training, onIteration), training);
    }

    public ModelVersion version() {
        return version;
    }

    @Override
    public TrainingSet training() {
        return training;
    }

    @Override
    public RatingScale scale() {
        return version.parameters().ratings().scale();
    }

    @Override
    public FitReport report() {
        return version.report();
    }

    private UserPosterior posterior(String userId) {
        return UserPosterior.of(
                version,
                training.user(userId),
                byUser.of(userId).mapToObj(training.ratings()::get).toList());
    }

    @Override
    public User user(String userId) {
        UserPosterior posterior = posterior(userId);
        return new User() {
            @Override
            public Prediction predict(String itemId, Attributes context) {
                return predictor.predict(posterior, itemId, context, UserPosterior.NO_TIME);
            }

            @Override
            public Forecast forecast(String itemId, Attributes context) {
                return predictor.forecast(posterior, predict(itemId, context));
            }

            @Override
            public List<ScoredItem> top(int limit, Predicate<String> eligible) {
                return new Recommender(predictor, posterior, Ranking.BLEND, Attributes.NONE, UserPosterior.NO_TIME)
                        .top(limit, eligible);
            }
        };
    }

    @Override
    public FitSummary summary() {
        Parameters parameters = version.parameters();
        double[] beta = CoefficientTable.standardised(parameters);
        GeneralisedLeastSquares.Result system = new GeneralisedLeastSquares(version, training, byUser).solve();
        return new FitSummary(
                CoefficientTable.of(version.design().columns(), beta, system.gram(), system.information()),
                new Deviations(parameters, Source.USER).randomEffects(),
                new Deviations(parameters, Source.ITEM).randomEffects(),
                parameters.spec().rank(),
                factorVariance(),
                parameters.noise(),
                objective(),
                errorsNote() + (system.converged() ? "" : " The solver did not converge, so they may be too small."));
    }

    private boolean has(ModelKind.Part part) {
        return version.parameters().spec().kind().has(part);
    }

    private FitSummary.Objective objective() {
        if (has(ModelKind.Part.LEARNED_PRIORS)) {
            return FitSummary.Objective.PENALISED_LOWER_BOUND;
        }
        return has(ModelKind.Part.ITEM_INTERCEPT)
                ? FitSummary.Objective.LOWER_BOUND
                : FitSummary.Objective.LOG_LIKELIHOOD;
    }

    private String errorsNote() {
        String method = "Standard errors are by generalised least squares. They take as known the variance components";
        if (has(ModelKind.Part.LEARNED_PRIORS)) {
            return method + ", the loadings and what a user's choice of items explains, so they are too small where"
                    + " those are uncertain. Attributes' effects are shrunk towards zero, and hold at the average"
                    + " user or item.";
        }
        return has(ModelKind.Part.FACTORS)
                ? method + " and the loadings, so they are too small where those are uncertain."
                : method + ".";
    }

    /** The mean over ratings of (l − l̄)' Σ (l − l̄). */
    private double factorVariance() {
        Parameters parameters = version.parameters();
        int rank = parameters.spec().rank();
        double[] average = parameters.itemPrior().average();
        double sum = 0;
        for (int position = 0; position < version.items().size(); position++) {
            ItemFactors item = version.items().get(position);
            for (int r = 0; r < rank; r++) {
                for (int c = 0; c < rank; c++) {
                    double product = (item.mean(r) - average[r]) * (item.mean(c) - average[c]);
                    sum += item.count() * product * parameters.userPrior().covariance(r, c);
                }
            }
        }
        return sum / training.ratings().size();
    }

    @Override
    public Export export(Source side) {
        Deviations deviations = new Deviations(version.parameters(), side);
        if (side == Source.USER) {
            return new Export(deviations.columns(), training.ids(side).map(id -> {
                UserPosterior user = posterior(id);
                double[] values = deviations.describe(user.mean(), user.covariance(), user.covariates());
                return new Export.Row(id, user.ratings(), values);
            }));
        }
        return new Export(
                Stream.concat(deviations.columns().stream(), Stream.of("residual_variance"))
                        .toList(),
                training.ids(side).map(id -> itemRow(id, deviations)));
    }

    private Export.Row itemRow(String id, Deviations deviations) {
        ItemFactors item = predictor.item(id);
        int rank = item.layout().rank();
        int dim = item.layout().dim();
        double[] mean = IntStream.range(0, dim).mapToDouble(item::mean).toArray();
        double[] covariance = new double[dim * dim];
        for (int r = 0; r < rank; r++) {
            covariance[r * dim + r] = item.loadingVariance(r);
        }
        for (int r = rank; r < dim; r++) {
            for (int c = rank; c < dim; c++) {
                covariance[r * dim + c] = item.effectCovariance(r - rank, c - rank);
            }
        }
        double[] encoded = version.design().encoding(Source.ITEM).encode(training.item(id));
        double[] values = Arrays.copyOf(deviations.describe(mean, covariance, encoded), 2 * dim + 1);
        values[2 * dim] = item.noise();
        return new Export.Row(id, item.count(), values);
    }
}
