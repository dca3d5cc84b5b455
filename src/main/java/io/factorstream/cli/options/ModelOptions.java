package io.factorstream.cli.options;

import io.factorstream.model.RatingScale;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.picks.ActionWeights;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options of every command that fits a model. */
public final class ModelOptions {
    static final String SOFT_IMPUTE = "soft-impute";
    private static final String AUTO = "auto";

    @Option(
            names = "--model",
            paramLabel = "NAME",
            converter = Models.class,
            description = "hierarchical (default), user-intercept, crossed, factor, factor-user, factor-crossed,"
                    + " slopes or, offline only, soft-impute.")
    private String model = ModelKind.HIERARCHICAL.toString();

    @Option(
            names = "--rank",
            paramLabel = "K",
            converter = Ranks.class,
            description =
                    "The number of factors, or auto to let the data choose (default: auto for hierarchical, unless the served model's rank was given; otherwise 2).")
    private @Nullable String rank;

    @Option(
            names = "--noise",
            paramLabel = "KIND",
            converter = Noises.class,
            description = "The residual variance: shared (default) or per-item.")
    private String noise = "shared";

    @Option(names = "--seed", paramLabel = "N", description = "Seeds all that is random (default: 1).")
    private long seed = 1;

    @Option(
            names = "--covariates",
            paramLabel = "NAME",
            split = ",",
            description = "As in user.age,item.genres,service, where a bare name is a column of the rating; or 'none'"
                    + " (default: every usable user and item attribute).")
    private @Nullable List<String> covariates;

    @Option(
            names = "--slopes",
            paramLabel = "NAME",
            split = ",",
            description = "For --model slopes: the covariates whose effects vary by user and by item.")
    private @Nullable List<String> slopes;

    @Option(
            names = "--max-iterations",
            paramLabel = "N",
            description = "The most iterations of one fit (default: depends on the model).")
    private @Nullable Integer maxIterations;

    @Option(
            names = "--tolerance",
            paramLabel = "GAIN",
            description = "Stop once an iteration gains less than this per rating (default: depends on the model).")
    private @Nullable Double tolerance;

    @Option(
            names = "--rating-scale",
            paramLabel = "MIN:MAX",
            converter = Scales.class,
            description = "The lowest and highest rating (default: 1:5 in the service, the ratings' range offline).")
    private @Nullable RatingScale scale;

    @Option(
            names = "--actions",
            paramLabel = "WEIGHTS",
            converter = Actions.class,
            description =
                    "What events weigh, as in view=1,buy=5. Negative keeps an item and its like away, and zero means"
                            + " only shown (default: dislike=-1,return=0,shown=0, and 1 for any other).")
    private ActionWeights actions = ActionWeights.DEFAULT;

    public ActionWeights actions() {
        return actions;
    }

    /** The model for the engine, which fits all but soft-impute. */
    public ModelSpec spec() {
        if (isSoftImpute()) {
            throw new IllegalArgumentException("--model soft-impute works only in 'fit' and in 'evaluate' on a split:"
                    + " it has no posterior to update as ratings arrive");
        }
        return spec(ModelKind.parse(model));
    }

    /** These options applied to a given kind of model. */
    ModelSpec spec(ModelKind kind) {
        List<String> varying = names(slopes);
        if (kind.has(ModelKind.Part.SLOPES) && varying.isEmpty()) {
            throw new IllegalArgumentException("--model slopes needs --slopes, naming the covariates that vary");
        }
        if (!kind.has(ModelKind.Part.SLOPES) && !varying.isEmpty()) {
            throw new IllegalArgumentException("--slopes needs --model slopes, and the model is " + model);
        }
        ModelSpec defaults = ModelSpec.of(kind);
        ModelSpec.RankBy rankBy =
                rank == null && defaults.learnsPriors() ? ModelSpec.RankBy.SERVED : ModelSpec.RankBy.GIVEN;
        return new ModelSpec(
                kind,
                rank == null || AUTO.equals(rank) ? defaults.rank() : Integer.parseInt(rank),
                noise.equals("per-item"),
                seed,
                covariates == null ? null : names(covariates),
                varying,
                Objects.requireNonNullElse(maxIterations, defaults.maxIterations()),
                Objects.requireNonNullElse(tolerance, defaults.tolerance()),
                AUTO.equals(rank) ? ModelSpec.RankBy.DATA : rankBy);
    }

    boolean isSoftImpute() {
        return model.equals(SOFT_IMPUTE);
    }

    public Optional<RatingScale> scale() {
        return Optional.ofNullable(scale);
    }

    /** Everything that {@code --covariates} and {@code --slopes} name, for the file reader. */
    List<String> namedCovariates() {
        return Stream.concat(names(covariates).stream(), names(slopes).stream())
                .distinct()
                .toList();
    }

    private static List<String> names(@Nullable List<String> given) {
        List<String> names = Objects.requireNonNullElse(given, List.<String>of()).stream()
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .distinct()
                .toList();
        return names.equals(List.of("none")) ? List.of() : names;
    }

    private static String choose(String text, List<String> words) {
        String word = text.toLowerCase(Locale.ROOT);
        if (!words.contains(word)) {
            throw new TypeConversionException("'" + text + "' is not one of " + String.join(", ", words));
        }
        return word;
    }

    static final class Models implements ITypeConverter<String> {
        @Override
        public String convert(String text) {
            Stream<String> kinds = Arrays.stream(ModelKind.values()).map(ModelKind::toString);
            return choose(text, Stream.concat(kinds, Stream.of(SOFT_IMPUTE)).toList());
        }
    }

    static final class Ranks implements ITypeConverter<String> {
        @Override
        public String convert(String text) {
            try {
                return text.equalsIgnoreCase(AUTO) ? AUTO : Integer.toString(Integer.parseInt(text));
            } catch (NumberFormatException e) {
                throw new TypeConversionException("'" + text + "' is neither a whole number nor " + AUTO);
            }
        }
    }

    static final class Noises implements ITypeConverter<String> {
        @Override
        public String convert(String text) {
            return choose(text, List.of("shared", "per-item"));
        }
    }

    static final class Actions implements ITypeConverter<ActionWeights> {
        @Override
        public ActionWeights convert(String text) {
            try {
                return ActionWeights.parse(text);
            } catch (IllegalArgumentException e) {
                throw new TypeConversionException(e.getMessage());
            }
        }
    }

    static final class Scales implements ITypeConverter<RatingScale> {
        @Override
        public RatingScale convert(String text) {
            try {
                return RatingScale.parse(text);
            } catch (IllegalArgumentException e) {
                throw new TypeConversionException(e.getMessage());
            }
        }
    }
}
