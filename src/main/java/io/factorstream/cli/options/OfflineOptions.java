package io.factorstream.cli.options;

import io.factorstream.cli.output.TextTable;
import io.factorstream.dataset.Dataset;
import io.factorstream.dataset.Datasets;
import io.factorstream.dataset.ReadOptions;
import io.factorstream.inference.EngineModel;
import io.factorstream.inference.OfflineModel;
import io.factorstream.inference.SoftImputeModel;
import io.factorstream.inference.TrainingSet;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.wire.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What {@code fit} and {@code evaluate} share: their options, and reading and fitting by them. */
public final class OfflineOptions {
    private static final long PROGRESS_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final int MAX_NOTE_CHARS = 2000;

    @Mixin
    private FileOptions files = new FileOptions();

    @Mixin
    private ModelOptions model = new ModelOptions();

    @Option(
            names = "--lambda",
            paramLabel = "PENALTY",
            description = "For --model soft-impute: the penalty on singular values (default: 0, which is hard impute).")
    private @Nullable Double lambda;

    @Option(names = "--json", description = "Print the result as JSON.")
    public boolean json;

    @Spec(Spec.Target.MIXEE)
    @SuppressWarnings("NullAway.Init")
    private CommandSpec command;

    private long lastProgress = System.nanoTime();
    private @Nullable Integer fittedRank;

    /** Checks the options. For soft-impute the result carries those that it shares with the plain factor model. */
    public ModelSpec spec() {
        if (!model.isSoftImpute()) {
            if (lambda != null) {
                throw new IllegalArgumentException("--lambda needs --model soft-impute");
            }
            return model.spec();
        }
        ModelSpec spec = model.spec(ModelKind.FACTOR);
        if (spec.perItemNoise()) {
            throw new IllegalArgumentException(
                    "--model soft-impute has no noise model, so it takes no --noise per-item");
        }
        if (!(lambda() >= 0 && Double.isFinite(lambda()))) {
            throw new IllegalArgumentException("--lambda must be zero or more, not " + lambda);
        }
        return spec;
    }

    private double lambda() {
        return Objects.requireNonNullElse(lambda, 0.0);
    }

    public ModelOptions model() {
        return model;
    }

    /** The first entries of a JSON result. */
    public Map<String, Object> describeModel() {
        ModelSpec spec = spec();
        Map<String, Object> result = new LinkedHashMap<>();
        result.put("model", modelName());
        result.put("rank", rank());
        if (model.isSoftImpute()) {
            result.put("lambda", lambda());
        } else {
            result.put("noise", spec.perItemNoise() ? "per-item" : "shared");
        }
        result.put("seed", spec.seed());
        return result;
    }

    /** As in "factor, rank 2, noise per item". */
    public String modelLine() {
        ModelSpec spec = spec();
        return modelName()
                + (rank() > 0 ? ", rank " + rank() : "")
                + (spec.perItemNoise() ? ", noise per item" : "")
                + (model.isSoftImpute() ? ", lambda " + TextTable.plain(lambda()) : "");
    }

    /** Results name this rank from now on, since the data may have chosen it. */
    public void fittedAt(int rank) {
        fittedRank = rank;
    }

    private int rank() {
        return Objects.requireNonNullElse(fittedRank, spec().rank());
    }

    private String modelName() {
        return model.isSoftImpute() ? ModelOptions.SOFT_IMPUTE : spec().kind().toString();
    }

    public ReadOptions readOptions() {
        ReadOptions options = files.readOptions(this::note).covariates(model.namedCovariates());
        model.scale()
                .ifPresent(scale -> options.checkRatings(rating -> {
                    if (!scale.contains(rating.value())) {
                        throw new IllegalArgumentException("the rating " + TextTable.plain(rating.value())
                                + " is outside --rating-scale " + scale);
                    }
                }));
        return options;
    }

    public Dataset read(Path ratings, ReadOptions options) {
        return requireRows(ratings, files.read(ratings, options));
    }

    /** Every row, also of repeated pairs. */
    public Dataset readTest(Path file) {
        return requireRows(file, Datasets.read(file, null, null, readOptions().keepRepeats()));
    }

    private static Dataset requireRows(Path file, Dataset data) {
        if (data.ratings().isEmpty() && data.interactions().isEmpty()) {
            throw new IllegalArgumentException(file + ": holds no ratings");
        }
        return data;
    }

    /** Fits to {@code ratings}, with the attributes of {@code data}. */
    public OfflineModel fit(RatingTable ratings, Dataset data) {
        ModelSpec spec = spec();
        TrainingSet training = new TrainingSet(ratings, data.users(), data.items());
        RatingScale scale = model.scale().orElseGet(ratings::range);
        IntConsumer progress = number -> progress(() -> "iteration " + number + " of at most " + spec.maxIterations());
        OfflineModel fitted = model.isSoftImpute()
                ? new SoftImputeModel(spec, lambda(), scale, training, progress)
                : EngineModel.fit(spec, scale, training, progress);
        fitted.report().notes().forEach(this::note);
        if (fitted instanceof EngineModel engine) {
            fittedAt(engine.version().design().rank);
        }
        return fitted;
    }

    /** Refuses, before any work is done, an output that cannot be written or that would replace another file in use. */
    public void checkOutput(String option, @Nullable Path output, @Nullable Path... others) {
        if (output == null) {
            return;
        }
        String problem = null;
        Path folder = output.toAbsolutePath().getParent();
        if (output.toString().equals("-")) {
            problem = "standard output carries the result; name a file";
        } else if (folder == null || Files.isDirectory(output)) {
            problem = "it is a folder";
        } else if (!Files.isDirectory(folder)) {
            problem = "its folder does not exist";
        } else if (!Files.isWritable(Files.exists(output) ? output : folder)) {
            problem = "permission to write it is denied";
        } else if (Stream.concat(Stream.of(files.users, files.items), Arrays.stream(others))
                .anyMatch(other -> other != null && isSame(output, other))) {
            problem = "another option names the same file, which would be overwritten";
        }
        if (problem != null) {
            throw new IllegalArgumentException(option + " " + output + ": " + problem);
        }
    }

    private static boolean isSame(Path a, Path b) {
        try {
            return Files.isSameFile(a, b);
        } catch (IOException absent) {
            return a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
        }
    }

    public PrintWriter out() {
        return command.commandLine().getOut();
    }

    public void note(String text) {
        command.commandLine().getErr().println(Text.oneLine(text, MAX_NOTE_CHARS));
    }

    /** Says something only now and then, so a quick run stays quiet. */
    public void progress(Supplier<String> text) {
        if (System.nanoTime() - lastProgress > PROGRESS_NANOS) {
            lastProgress = System.nanoTime();
            note(text.get());
        }
    }
}
