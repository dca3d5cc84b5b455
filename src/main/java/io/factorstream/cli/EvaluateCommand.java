package io.factorstream.cli;

import io.factorstream.cli.options.OfflineOptions;
import io.factorstream.cli.output.EvaluationOutput;
import io.factorstream.cli.output.JsonResult;
import io.factorstream.cli.output.PredictionsFile;
import io.factorstream.cli.report.Report;
import io.factorstream.dataset.CsvOutput;
import io.factorstream.dataset.Dataset;
import io.factorstream.dataset.Datasets;
import io.factorstream.evaluation.HeldOut;
import io.factorstream.evaluation.HeldOutLists;
import io.factorstream.evaluation.ListComparison;
import io.factorstream.evaluation.Log;
import io.factorstream.evaluation.Progressive;
import io.factorstream.evaluation.Scores;
import io.factorstream.evaluation.Split;
import io.factorstream.inference.EngineModel;
import io.factorstream.inference.OfflineModel;
import io.factorstream.inference.TrainingSet;
import io.factorstream.model.InteractionTable;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.posterior.Forecast;
import io.factorstream.model.values.ValueSet;
import io.factorstream.model.version.ModelVersion;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "evaluate",
        description =
                "Measure a model's predictions and lists on ratings or events that it has not seen. Needs no broker.",
        customSynopsis = {
            "factorstream evaluate --train FILE --test FILE [OPTIONS]",
            "       factorstream evaluate --ratings FILE [--split random|temporal|last] [OPTIONS]",
            "       factorstream evaluate --progressive FILE [OPTIONS]"
        })
final class EvaluateCommand implements Runnable {
    private static final double DEFAULT_TEST_FRACTION = 0.2;
    /** Events without times end on the last millisecond of a second, as {@code load} makes them. */
    private static final long UNTIMED_END = 999_999_999_999L;

    enum SplitKind {
        RANDOM,
        TEMPORAL,
        LAST
    }

    enum ListRanking {
        CHOICE,
        BLEND
    }

    @Option(names = "--train", paramLabel = "FILE", description = "The ratings or events to fit.")
    private @Nullable Path train;

    @Option(names = "--test", paramLabel = "FILE", description = "The ratings or events to predict.")
    private @Nullable Path test;

    @Option(names = "--ratings", paramLabel = "FILE", description = "One file, to be split into the two.")
    private @Nullable Path ratings;

    @Option(
            names = "--split",
            paramLabel = "KIND",
            description =
                    "Which of --ratings to hold out: random (default), temporal for the newest, or last for each user's last item.")
    private @Nullable SplitKind splitKind;

    @Option(names = "--test-fraction", paramLabel = "SHARE", description = "How much to hold out (default: 0.2).")
    private @Nullable Double testFraction;

    @Option(
            names = "--progressive",
            paramLabel = "FILE",
            description = "In time order, predict each row and then learn it, as the service would.")
    private @Nullable Path progressive;

    @Option(
            names = "--relevant-from",
            paramLabel = "RATING",
            description =
                    "For nDCG, the lowest rating that is a hit (default: the scale's top quarter, so 4 of 1:5; any under --progressive).")
    private @Nullable Double relevantFrom;

    @Option(names = "--predictions", paramLabel = "OUT", description = "Write each scored rating as CSV.")
    private @Nullable Path predictions;

    @Option(
            names = "--probabilities",
            description = "Add to --predictions a column p_VALUE for each value of the scale.")
    private boolean probabilities;

    @Option(names = "--lists", paramLabel = "OUT", description = "Write the top 20 of each test user as CSV.")
    private @Nullable Path lists;

    @Option(
            names = "--report",
            paramLabel = "OUT.html",
            description = "Write a page that says in plain words, with plots, whether the data is worth serving.")
    private @Nullable Path reportFile;

    @Option(
            names = "--ranking",
            paramLabel = "NAME",
            description = "What lists go by: choice (default), or blend for the rating model alone.")
    private ListRanking ranking = ListRanking.CHOICE;

    @Option(
            names = "--max-lists",
            paramLabel = "N",
            description =
                    "The most lists to score (default: 20000 under --progressive; else all test users, or 10000 of over 50000).")
    private @Nullable Integer maxLists;

    @Mixin
    private OfflineOptions options = new OfflineOptions();

    private @Nullable Report report;

    @Override
    public void run() {
        checkUsage();
        ModelSpec spec = options.spec();
        options.checkOutput("--predictions", predictions, train, test, ratings, progressive, lists);
        options.checkOutput("--lists", lists, train, test, ratings, progressive);
        options.checkOutput("--report", reportFile, train, test, ratings, progressive, lists, predictions);
        EvaluationOutput output;
        if (progressive != null) {
            output = progressively(progressive);
        } else if (ratings != null) {
            Dataset data = options.read(ratings, options.readOptions());
            Report.Method method = Report.Method.valueOf(
                    Objects.requireNonNullElse(splitKind, SplitKind.RANDOM).name());
            output = heldOut(ratings, data, method, split(data, spec.seed()));
        } else {
            Dataset data = options.read(Objects.requireNonNull(train), options.readOptions());
            output = heldOut(
                    train,
                    data,
                    Report.Method.FILES,
                    new Split(logOf(data), logOf(options.readTest(Objects.requireNonNull(test)))));
        }
        String modelLine = output.scores() == null ? "choice" : options.modelLine();
        // First, because a closed pipe ends the command.
        if (report != null) {
            report.write(Objects.requireNonNull(reportFile), output, modelLine);
        }
        if (options.json) {
            JsonResult.print(output.addTo(options.describeModel()), options.out());
        } else {
            output.print(modelLine, options.out());
        }
    }

    private void checkUsage() {
        long modes = Stream.of(train != null || test != null, ratings != null, progressive != null)
                .filter(given -> given)
                .count();
        require(modes == 1, "give one of: --train with --test, --ratings to split one file, or --progressive");
        require(
                (train == null) == (test == null),
                "--train and --test go together; to split one file, give it as --ratings");
        require(
                ratings != null || (splitKind == null && testFraction == null),
                "--split and --test-fraction need --ratings");
        require(
                testFraction == null || (testFraction > 0 && testFraction < 1),
                "--test-fraction must lie between 0 and 1, not " + testFraction);
        require(maxLists == null || maxLists >= 0, "--max-lists needs a number from 0 up");
        require(maxLists == null || lists == null, "--lists writes every test user's list, and takes no --max-lists");
        require(!probabilities || predictions != null, "--probabilities needs --predictions");
        require(relevantFrom == null || Double.isFinite(relevantFrom), "--relevant-from must be a finite number");
        require(
                testFraction == null || splitKind != SplitKind.LAST,
                "--split last holds out one item of each user, and takes no --test-fraction");
        require(
                progressive == null || (lists == null && ranking == ListRanking.CHOICE),
                "--lists and --ranking are for a split, and not for --progressive");
    }

    private static void require(boolean condition, String message) {
        if (!condition) {
            throw new IllegalArgumentException(message);
        }
    }

    private static Log logOf(Dataset data) {
        InteractionTable events = data.interactions();
        for (int row = 0; row < events.size() && !data.timed(); row++) {
            events.setTimestamp(row, UNTIMED_END + events.timestamp(row));
        }
        return new Log(data.ratings(), events);
    }

    private Split split(Dataset data, long seed) {
        double fraction = Objects.requireNonNullElse(testFraction, DEFAULT_TEST_FRACTION);
        if (splitKind == null || splitKind == SplitKind.RANDOM) {
            return Split.random(logOf(data), fraction, seed);
        }
        noteIfUntimed(data);
        return splitKind == SplitKind.LAST
                ? Split.last(logOf(data), options.model().actions())
                : Split.temporal(logOf(data), data.timed(), fraction);
    }

    private void noteIfUntimed(Dataset data) {
        if (!data.timed()) {
            options.note("the " + (data.ratings().isEmpty() ? "events" : "ratings")
                    + " have no times, so the order of the rows is taken as the time");
        }
    }

    private EvaluationOutput heldOut(Path file, Dataset data, Report.Method method, Split split) {
        report = reportFile == null ? null : new Report(file, data, method);
        RatingTable rated = split.training().ratings();
        OfflineModel model = rated.isEmpty() ? null : options.fit(rated, data);
        boolean predicts = model != null && !split.test().ratings().isEmpty();
        require(
                predicts || predictions == null,
                "--predictions needs ratings to fit and to predict; for events, use --lists");
        require(model != null || ranking == ListRanking.CHOICE, "--ranking blend needs ratings, and these are events");
        Scores scores = model != null && predicts ? predict(model, split) : null;
        RatingScale scale = model != null
                ? model.scale()
                : options.model().scale().orElseGet(split.test().ratings()::range);
        ModelVersion version =
                model instanceof EngineModel engine ? engine.version() : ModelVersion.prior(options.spec(), scale);
        // Soft-impute has no posterior for the choice model to weigh.
        OfflineModel ranker = model instanceof EngineModel && ranking == ListRanking.CHOICE ? null : model;
        HeldOutLists heldOut = new HeldOutLists(
                split.training(),
                options.model().actions(),
                new TrainingSet(rated, data.users(), data.items()),
                version,
                ranker);
        double threshold = Objects.requireNonNullElse(relevantFrom, scale.likedFrom());
        List<String> listed = lists == null
                ? HeldOutLists.usersToList(split.test(), maxLists)
                : split.test().userIds();
        return EvaluationOutput.heldOut(
                data.ratingsAreConstant() ? null : scores,
                writingLists(writer -> heldOut.score(
                        split.test(),
                        listed,
                        threshold,
                        report == null ? writer : report.hearingLists(split, listed, writer))),
                split,
                listed.size(),
                threshold);
    }

    private Scores predict(OfflineModel model, Split split) {
        HeldOut heldOut = new HeldOut(model, split);
        long overlap = heldOut.overlap();
        if (overlap > 0) {
            String doubt = overlap + " of the " + split.test().ratings().size()
                    + " test ratings are of pairs in the training data too, which flatters the model";
            options.note(doubt);
            if (report != null) {
                report.caution(doubt);
            }
        }
        return writingPredictions(heldOut.values(), writer -> heldOut.score(writer, probabilities));
    }

    private EvaluationOutput progressively(Path file) {
        ModelSpec spec = options.model().spec();
        Dataset data = options.read(file, options.readOptions().keepRepeats());
        require(predictions == null || !data.ratings().isEmpty(), "--predictions needs ratings, and these are events");
        noteIfUntimed(data);
        report = reportFile == null ? null : new Report(file, data, Report.Method.PROGRESSIVE);
        Progressive run = new Progressive(
                        spec,
                        options.model().scale().orElse(null),
                        options.model().actions(),
                        data.users(),
                        data.items())
                .rankingAtMost(Objects.requireNonNullElse(maxLists, Progressive.DEFAULT_LISTS));
        if (!data.ratings().isEmpty()) {
            run.checkCovariates(Datasets.latest(data.ratings())).forEach(options::note);
        }
        Log log = logOf(data);
        Progressive.Result result = writingPredictions(
                run.valuesOf(log.ratings()),
                writer -> run.run(
                        log,
                        data.timed(),
                        Objects.requireNonNullElse(relevantFrom, Double.NEGATIVE_INFINITY),
                        writer,
                        done -> options.progress(() -> "scored " + done + " of " + log.size() + " rows")));
        options.fittedAt(result.rank());
        return EvaluationOutput.progressive(result, log, !data.ratings().isEmpty() && !data.ratingsAreConstant());
    }

    private ListComparison writingLists(
            Function<@Nullable BiConsumer<String, List<HeldOutLists.Listed>>, ListComparison> scoring) {
        if (lists == null) {
            return scoring.apply(null);
        }
        try (CsvOutput csv = CsvOutput.create(lists, List.of("user", "rank", "item", "score"))) {
            return scoring.apply((userId, list) -> IntStream.range(0, list.size())
                    .forEach(place -> csv.row(
                            userId,
                            place + 1,
                            list.get(place).itemId(),
                            list.get(place).score())));
        }
    }

    private <T> T writingPredictions(ValueSet values, Function<BiConsumer<Rating, Forecast>, T> scoring) {
        UnaryOperator<BiConsumer<Rating, Forecast>> heard =
                report == null ? writer -> writer : report::hearingPredictions;
        if (predictions == null) {
            return scoring.apply(heard.apply((rating, forecast) -> {}));
        }
        require(
                !probabilities || !values.isEmpty(),
                "--probabilities needs ratings that take at most " + ValueSet.MOST
                        + " values, each several times; these do not");
        try (PredictionsFile file = new PredictionsFile(predictions, probabilities ? values : ValueSet.NONE)) {
            return scoring.apply(heard.apply(file::add));
        }
    }
}
