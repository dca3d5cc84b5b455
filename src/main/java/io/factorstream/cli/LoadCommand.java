package io.factorstream.cli;

import io.factorstream.cli.feed.EventSender;
import io.factorstream.cli.feed.LoadWait;
import io.factorstream.cli.feed.Upload;
import io.factorstream.cli.options.FileOptions;
import io.factorstream.cli.options.KafkaOptions;
import io.factorstream.cli.options.Quantities;
import io.factorstream.dataset.Dataset;
import io.factorstream.dataset.Datasets;
import io.factorstream.dataset.ReadOptions;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import io.factorstream.stream.backup.Export;
import io.factorstream.stream.backup.ExportFile;
import io.factorstream.stream.backup.Manifest;
import io.factorstream.stream.backup.NoteSender;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code factorstream load}. */
@Command(
        name = "load",
        description = "Check files of ratings, events and attributes, or an export, then send them to Kafka.")
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
final class LoadCommand implements Callable<Integer> {
    @Option(
            names = "--ratings",
            paramLabel = "FILE",
            description = "Ratings: user, item, rating and perhaps a time. Further columns are sent as context.")
    private @Nullable Path ratings;

    @Option(
            names = "--events",
            paramLabel = "FILE",
            description = "Events without a score: user, item, and perhaps an action and a time.")
    private @Nullable Path events;

    @Option(
            names = "--from",
            paramLabel = "DIR",
            description = "A folder that 'export' wrote, in place of the other files.")
    private @Nullable Path from;

    @Option(
            names = "--rating-scale",
            paramLabel = "MIN:MAX",
            description = "The service's scale. A file with a rating outside it is refused.")
    private @Nullable String ratingScale;

    @Option(
            names = "--wait",
            description = "Exit only once the service has applied it all, and serves a model that is fitted to it.")
    private boolean wait;

    @Option(
            names = "--wait-limit",
            paramLabel = "TIME",
            converter = Quantities.Durations.class,
            description = "With --wait, fail after this long (6h).")
    private Duration waitLimit = LoadWait.USUAL_LIMIT;

    @Mixin
    private final FileOptions files = new FileOptions();

    @Mixin
    private final KafkaOptions kafka = new KafkaOptions();

    @Spec
    private CommandSpec spec;

    @Override
    public Integer call() throws IOException, InterruptedException {
        PrintWriter out = spec.commandLine().getOut();
        PrintWriter err = spec.commandLine().getErr();
        String servers = kafka.requireBootstrapServers();
        RatingScale scale = ratingScale == null ? null : RatingScale.parse(ratingScale);
        Function<EventSender, String> load =
                from == null ? loading(servers, scale, err) : restoring(from, servers, scale, err);
        try (EventSender sender = EventSender.connect(kafka, servers, err);
                LoadWait waiting = wait ? new LoadWait(kafka, servers, waitLimit, err) : null) {
            out.println("Loaded " + load.apply(sender) + ".");
            if (waiting != null) {
                out.println("Applied and fitted: model version " + waiting.untilFitted(sender) + " is served.");
            }
        }
        return ExitCode.OK;
    }

    /** Checks the export, and returns what sends it and says what it held. */
    private Function<EventSender, String> restoring(
            Path folder, String servers, @Nullable RatingScale scale, PrintWriter err) {
        if (ratings != null || events != null || files.users != null || files.items != null) {
            throw new IllegalArgumentException(
                    "--from restores a whole export, and cannot go with --ratings, --events, --users or --items");
        }
        Export export = Export.open(folder);
        Manifest manifest = export.manifest();
        checkRange(manifest.ratingRange(), scale, err);
        if (!manifest.caughtUp()) {
            err.println("Warning: this export lacks writes that its service had not applied by " + manifest.takenAt()
                    + ".");
        }
        if (manifest.of(ExportFile.POSITIONS).records() > 0) {
            err.println("This export has positions in other people's topics. To go on from them, give the service its"
                    + " --ratings-topic, --events-topic and --users-topic only once this is loaded and its lag is 0.");
        }
        return sender -> {
            EventSender.requireTopics(kafka, servers, List.of(kafka.topics().events()));
            try (NoteSender notes = new NoteSender(export, kafka.clientSettings(servers), kafka.topics())) {
                for (ExportFile file : ExportFile.values()) {
                    if (file == ExportFile.ERASURES || file.holdsNotes()) {
                        notes.send(file);
                    } else {
                        sender.sendAll(
                                file.label(), manifest.of(file).records(), sink -> export.forEachEvent(file, sink));
                    }
                }
            }
            return manifest.summary();
        };
    }

    private void checkRange(@Nullable RatingScale range, @Nullable RatingScale scale, PrintWriter err) {
        RatingScale expected = scale == null ? RatingScale.FIVE_STARS : scale;
        if (range == null || (expected.contains(range.min()) && expected.contains(range.max()))) {
            return;
        }
        if (scale != null) {
            throw new IllegalArgumentException(
                    "the export's ratings span " + range + ", which is outside --rating-scale " + scale);
        }
        warnOfDefaultScale("some of the export's ratings", range, err);
    }

    /** The same for files. */
    private Function<EventSender, String> loading(String servers, @Nullable RatingScale scale, PrintWriter err) {
        Upload upload = new Upload(read(scale, err), files.items != null);
        if (scale == null) {
            warnIfOutsideDefaultScale(upload.files().get(0).ratings(), err);
        }
        return sender -> {
            if (upload.events() > 0) {
                EventSender.requireTopics(kafka, servers, List.of(kafka.topics().events()));
            }
            upload.send(sender);
            return upload.summary();
        };
    }

    /** What each file of rows holds. The first has the attributes too. */
    private List<Dataset> read(@Nullable RatingScale scale, PrintWriter err) {
        ReadOptions options = Upload.checkedOptions(files, scale, err::println);
        if (ratings != null && events != null) {
            return List.of(
                    files.read(ratings, options.actionColumn(null)),
                    Datasets.read(
                            events,
                            null,
                            null,
                            Upload.checkedOptions(files, scale, err::println).asEvents()));
        }
        if (ratings != null) {
            return List.of(files.read(ratings, options));
        }
        if (events != null) {
            return List.of(files.read(events, options.asEvents()));
        }
        if (files.users == null && files.items == null) {
            throw new IllegalArgumentException(
                    "name a file to load, with --ratings, --events, --users or --items, or an export with --from");
        }
        return List.of(Datasets.readAttributes(files.users, files.items, options));
    }

    private void warnIfOutsideDefaultScale(RatingTable table, PrintWriter err) {
        long outside = IntStream.range(0, table.size())
                .filter(row -> !RatingScale.FIVE_STARS.contains(table.value(row)))
                .count();
        if (outside > 0) {
            warnOfDefaultScale(outside + " of the " + table.size() + " ratings in " + ratings, table.range(), err);
        }
    }

    private void warnOfDefaultScale(String which, RatingScale range, PrintWriter err) {
        err.println("Warning: " + which + " are outside " + RatingScale.FIVE_STARS
                + ", the service's default scale. They will go to "
                + kafka.topics().rejected()
                + " unless it was started with a scale that holds them, such as --rating-scale " + range + ".");
    }
}
