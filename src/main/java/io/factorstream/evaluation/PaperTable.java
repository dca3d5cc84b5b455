package io.factorstream.evaluation;

import io.factorstream.inference.EngineModel;
import io.factorstream.inference.OfflineModel;
import io.factorstream.inference.SoftImputeModel;
import io.factorstream.inference.TrainingSet;
import io.factorstream.model.Attributes;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The comparison of Ghandwani and Hastie's Table 1, with the default model as a last column. */
public final class PaperTable {
    private static final List<String> COVARIATES = List.of("user.age", "user.gender", "item.genres");
    private static final int HIGHEST_RANK = 3;
    private static final List<ModelKind> NUMBERED = List.of(
            ModelKind.USER_INTERCEPT,
            ModelKind.CROSSED,
            ModelKind.FACTOR,
            ModelKind.FACTOR_USER,
            ModelKind.FACTOR_CROSSED);

    private final List<Split> splits;
    private final Map<String, Attributes> users;
    private final Map<String, Attributes> items;
    private final Consumer<String> progress;

    /** One model's test MSE on each split. Where the data chose the rank, it is the highest. */
    public record Entry(String heading, String model, int rank, List<Double> mse) {
        public double mean() {
            return mse.stream().mapToDouble(Double::doubleValue).sum() / mse.size();
        }
    }

    public PaperTable(
            List<Split> splits,
            Map<String, Attributes> users,
            Map<String, Attributes> items,
            Consumer<String> progress) {
        this.splits = splits;
        this.users = users;
        this.items = items;
        this.progress = progress;
    }

    public List<Entry> run(long seed) {
        List<Entry> table = new ArrayList<>();
        table.add(atBestRank(
                "Hard impute",
                "soft-impute",
                ModelSpec.of(ModelKind.FACTOR).withSeed(seed),
                (spec, data) -> new SoftImputeModel(spec, 0, data.ratings().range(), data, iteration -> {})));
        for (ModelKind kind : NUMBERED) {
            ModelSpec spec = ModelSpec.of(kind).withSeed(seed);
            table.add(atBestRank("Model " + table.size(), kind.toString(), spec, PaperTable::onEngine));
        }
        ModelSpec defaults = ModelSpec.of(ModelKind.HIERARCHICAL).withSeed(seed).withRankBy(ModelSpec.RankBy.DATA);
        table.add(measure("Default", defaults.kind().toString(), defaults, PaperTable::onEngine));
        return table;
    }

    private static OfflineModel onEngine(ModelSpec spec, TrainingSet data) {
        return EngineModel.fit(spec, data.ratings().range(), data, iteration -> {});
    }

    /** As in the paper, the test error chooses the rank. One rank serves all splits. */
    private Entry atBestRank(
            String heading, String model, ModelSpec spec, BiFunction<ModelSpec, TrainingSet, OfflineModel> fitter) {
        return IntStream.rangeClosed(1, spec.kind().has(ModelKind.Part.FACTORS) ? HIGHEST_RANK : 1)
                .mapToObj(rank ->
                        measure(heading, model, spec.withCovariates(COVARIATES).withRank(rank), fitter))
                .min(Comparator.comparingDouble(Entry::mean))
                .orElseThrow();
    }

    private Entry measure(
            String heading, String model, ModelSpec spec, BiFunction<ModelSpec, TrainingSet, OfflineModel> fitter) {
        List<Double> mse = new ArrayList<>();
        int highest = spec.rank();
        for (Split split : splits) {
            OfflineModel fitted =
                    fitter.apply(spec, new TrainingSet(split.training().ratings(), users, items));
            mse.add(new HeldOut(fitted, split)
                    .score((rating, forecast) -> {}, false)
                    .model()
                    .mse());
            if (fitted instanceof EngineModel engine) {
                highest = Math.max(highest, engine.version().design().rank);
            }
        }
        Entry entry = new Entry(heading, model, highest, mse);
        String rank = highest == 0 ? "" : ", rank " + highest;
        progress.accept(String.format(Locale.ROOT, "%s%s: mean MSE %.4f", heading, rank, entry.mean()));
        return entry;
    }
}
