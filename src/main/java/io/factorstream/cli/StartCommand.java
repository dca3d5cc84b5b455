package io.factorstream.cli;

import io.factorstream.cli.feed.StartRecord;
import io.factorstream.cli.feed.Upload;
import io.factorstream.cli.feed.UsualScales;
import io.factorstream.cli.options.FileOptions;
import io.factorstream.cli.options.ServiceOptions;
import io.factorstream.cli.output.Logging;
import io.factorstream.dataset.Dataset;
import io.factorstream.dataset.Datasets;
import io.factorstream.dataset.ReadOptions;
import io.factorstream.model.RatingScale;
import io.factorstream.stream.status.ClusterStatus;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code factorstream start}. */
@Command(
        name = "start",
        description = {
            "Serve your own files of ratings or events, with the page, and keep the data.",
            "It takes serve's options, works out the rating scale and avoids busy ports. Without a file it carries on."
        })
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
final class StartCommand implements Callable<Integer> {
    @Parameters(paramLabel = "FILE", description = "Ratings, or events if it has no rating column.")
    private List<Path> paths = new ArrayList<>();

    @Mixin
    private final FileOptions files = new FileOptions();

    @Mixin
    private final ServiceOptions options = new ServiceOptions();

    @Spec
    private CommandSpec spec;

    /** A field, so that the rows can be dropped once they are sent. */
    private @Nullable Upload unsent;

    @Override
    public Integer call() throws IOException, InterruptedException, ExecutionException {
        PrintWriter out = spec.commandLine().getOut();
        FirstRun firstRun = new FirstRun(options, spec);
        StartRecord notes = new StartRecord(options.dataDir, options.kafka.topics());
        if (!notes.exists()) {
            checkFirstStart(firstRun);
        }
        unsent = read();
        settleScale(notes);
        firstRun.avoidBusyPorts();
        boolean first = !notes.exists();
        try (Logging.Quiet quiet = new Logging.Quiet();
                Service service = new Service(options).closeOnExit()) {
            // Before the broker has a folder, which a later start would take for somebody else's.
            if (first) {
                notes.save();
            }
            spec.commandLine().getErr().println("Starting the service, with its data in " + options.dataDir + ".");
            service.start();
            notes.save();
            if (service.awaitReady() && service.completes("start-load", () -> load(service, firstRun, notes))) {
                firstRun.welcome(service).printForOwnData(out);
                out.println("Ctrl-C stops it. The data stays in " + options.dataDir
                        + ", and the same command, with or without its files, carries on from there.");
            }
            service.awaitEnd();
        }
        return ExitCode.OK;
    }

    /** Another deployment has a scale of its own, which a file must not change. */
    private void checkFirstStart(FirstRun firstRun) throws InterruptedException, ExecutionException {
        String advice =
                " a deployment that 'start' did not set up: add files to it with 'load --wait', or choose another ";
        if (options.kafka.bootstrapServers() == null && Files.exists(options.dataDir.resolve("kafka"))) {
            throw new IllegalArgumentException(options.dataDir + " holds" + advice + "--data-dir");
        }
        if (firstRun.topicsExist()) {
            throw new IllegalArgumentException(
                    "Kafka at " + options.kafka.bootstrapServers() + " holds" + advice + "--topic-prefix");
        }
        if (paths.isEmpty()) {
            throw new IllegalArgumentException("name a file of ratings or events, as in 'start ratings.csv': "
                    + options.dataDir + " holds nothing to carry on from");
        }
    }

    private @Nullable Upload read() {
        List<Dataset> read = new ArrayList<>();
        for (Path path : paths) {
            read.add(read(path, read.isEmpty()));
        }
        if (read.isEmpty() && (files.users != null || files.items != null)) {
            read.add(Datasets.readAttributes(
                    files.users, files.items, reading(spec.commandLine().getErr()::println)));
        }
        return read.isEmpty() ? null : new Upload(read, files.items != null);
    }

    private Dataset read(Path path, boolean withAttributes) {
        PrintWriter err = spec.commandLine().getErr();
        Function<ReadOptions, Dataset> reader =
                how -> withAttributes ? files.read(path, how) : Datasets.read(path, null, null, how);
        List<String> notices = new ArrayList<>();
        Dataset data;
        try {
            data = reader.apply(reading(notices::add));
            // Standard input and pipes cannot be read twice.
            if (data.ratingsAreConstant() && Files.isRegularFile(path)) {
                notices.clear();
                notices.add(path + ": every rating is the same, so the rows are read as events");
                data = reader.apply(reading(notices::add).ratingColumn("none"));
            }
        } finally {
            notices.forEach(err::println);
        }
        String ratings =
                String.format(Locale.ROOT, "%,d ratings", data.ratings().size());
        String events = String.format(
                Locale.ROOT, "%,d events without a score", data.interactions().size());
        err.println(path + " holds "
                + (data.ratings().isEmpty()
                        ? events
                        : data.interactions().isEmpty() ? ratings : ratings + " and " + events)
                + ".");
        return data;
    }

    private ReadOptions reading(Consumer<String> notices) {
        return Upload.checkedOptions(files, options.model.scale().orElse(null), notices);
    }

    /** A later file can widen the scale, and never narrows it. */
    private void settleScale(StartRecord notes) {
        Optional<RatingScale> given = options.model.scale();
        Stream<RatingScale> ofFiles = Stream.ofNullable(unsent)
                .flatMap(upload -> upload.files().stream())
                .map(Dataset::ratings)
                .filter(ratings -> !ratings.isEmpty()
                        && notes.scale()
                                .filter(held -> holds(held, ratings.range()))
                                .isEmpty())
                .map(UsualScales::around);
        Optional<RatingScale> scale = given.or(() -> Stream.concat(notes.scale().stream(), ofFiles)
                .reduce((one, other) ->
                        new RatingScale(Math.min(one.min(), other.min()), Math.max(one.max(), other.max()))));
        if (scale.isPresent()) {
            if (given.isEmpty() && !scale.equals(notes.scale())) {
                spec.commandLine()
                        .getErr()
                        .println("The rating scale is taken to be " + scale.get() + ". --rating-scale sets another.");
            }
            options.defaultScale = scale.get();
            notes.setScale(scale.get());
        }
    }

    private static boolean holds(RatingScale scale, RatingScale range) {
        return scale.contains(range.min()) && scale.contains(range.max());
    }

    /** Rows without times are stamped as they are sent, so sending them again would undo later changes and erasures. */
    private void load(Service service, FirstRun firstRun, StartRecord notes) throws IOException, InterruptedException {
        Upload upload = unsent;
        unsent = null;
        ClusterStatus status = service.node().progress().status().join();
        String fingerprint = upload == null ? "" : upload.fingerprint();
        if (upload != null && (!notes.hasLoaded(fingerprint) || status.applied() == 0)) {
            firstRun.sendAndFit(service, upload::send);
            notes.setLoaded(fingerprint);
            notes.save();
        } else if (upload != null) {
            spec.commandLine().getErr().println("This data was loaded before, and is not sent again.");
        }
    }
}
