package io.factorstream.cli;

import io.factorstream.dataset.Dataset;
import io.factorstream.dataset.ReadOptions;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import io.factorstream.wire.Event;
import io.factorstream.wire.Limits;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code factorstream load}. */
@Command(name = "load", description = "Check files of ratings and attributes, then send them to Kafka.")
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
final class LoadCommand implements Runnable {
    @Option(
            names = "--ratings",
            required = true,
            paramLabel = "FILE",
            description = "Ratings: user, item, rating and perhaps a time. Further columns are sent as context.")
    private Path ratings;

    @Option(
            names = "--rating-scale",
            paramLabel = "MIN:MAX",
            description = "The service's scale. A file with a rating outside it is refused.")
    private @Nullable String ratingScale;

    @Mixin
    private final FileOptions files = new FileOptions();

    @Mixin
    private final KafkaOptions kafka = new KafkaOptions();

    @Spec
    private CommandSpec spec;

    @Override
    public void run() {
        PrintWriter err = spec.commandLine().getErr();
        String servers = kafka.requireBootstrapServers();
        RatingScale scale = ratingScale == null ? null : RatingScale.parse(ratingScale);
        Dataset dataset = files.read(ratings, checkedOptions(files, scale, err));
        if (ratingScale == null) {
            warnIfOutsideDefaultScale(dataset.ratings(), err);
        }
        try (EventSender sender = EventSender.connect(kafka, servers, err)) {
            long now = System.currentTimeMillis();
            sender.sendItems(dataset.items(), now);
            sender.sendUsers(dataset.users(), now);
            sender.sendAll("ratings", dataset.ratings().size(), sink -> {
                for (Rating rating : dataset.ratings()) {
                    sink.accept(new Event.Rate(dataset.timed() ? rating : stamped(rating, now)));
                }
            });
        }
        spec.commandLine()
                .getOut()
                .format(
                        Locale.ROOT,
                        "Loaded %d ratings, %d users and %d items.%n",
                        dataset.ratings().size(),
                        dataset.users().size(),
                        dataset.items().size());
    }

    /** Refuses a file with anything that the service would reject. */
    static ReadOptions checkedOptions(FileOptions files, @Nullable RatingScale scale, PrintWriter err) {
        long now = System.currentTimeMillis();
        return files.readOptions(err::println)
                .allContext()
                .checkAttributes((id, attributes) -> {
                    Limits.DEFAULT.checkId("the id", id);
                    Limits.DEFAULT.checkAttributes("attributes", attributes);
                })
                .checkRatings(rating -> {
                    Limits.DEFAULT.check(new Event.Rate(rating), now);
                    if (scale != null && !scale.contains(rating.value())) {
                        throw new IllegalArgumentException(
                                "the rating " + rating.value() + " is outside --rating-scale " + scale);
                    }
                });
    }

    private void warnIfOutsideDefaultScale(RatingTable table, PrintWriter err) {
        long outside = IntStream.range(0, table.size())
                .filter(row -> !RatingScale.FIVE_STARS.contains(table.value(row)))
                .count();
        if (outside > 0) {
            err.println("Warning: " + outside + " of the " + table.size() + " ratings in " + ratings + " are outside "
                    + RatingScale.FIVE_STARS + ", the service's default scale. They will go to "
                    + kafka.topics().rejected() + " unless it was started with a scale that holds them, such as"
                    + " --rating-scale " + table.range() + ".");
        }
    }

    static Rating stamped(Rating rating, long timestamp) {
        return new Rating(rating.userId(), rating.itemId(), rating.value(), timestamp, rating.context());
    }
}
