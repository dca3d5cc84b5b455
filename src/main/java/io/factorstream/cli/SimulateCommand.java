package io.factorstream.cli;

import io.factorstream.cli.feed.EventSender;
import io.factorstream.cli.options.KafkaOptions;
import io.factorstream.dataset.CsvOutput;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.simulation.SimulatedTruth;
import io.factorstream.simulation.Simulation;
import io.factorstream.wire.Event;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code factorstream simulate}. */
@Command(name = "simulate", description = "Make ratings or events from a known model: as CSV, or paced to Kafka.")
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
final class SimulateCommand implements Callable<Integer> {
    private static final int USUAL_RATINGS_PER_USER = 50;

    @Option(names = "--users", paramLabel = "N", description = "How many users (1000).")
    private int users = 1000;

    @Option(names = "--items", paramLabel = "N", description = "How many items (500).")
    private int items = 500;

    @Option(
            names = "--ratings",
            paramLabel = "N",
            description = "How many distinct pairs are rated (50 for each user, up to a quarter of all pairs).")
    private @Nullable Long ratings;

    @Option(
            names = "--events",
            arity = "0..1",
            fallbackValue = "",
            paramLabel = "N",
            description = "Make views, purchases and dislikes in place of ratings; N as for --ratings.")
    private @Nullable String events;

    @Option(names = "--fans", description = "People mostly take items of their favourite genre, as in the demo.")
    private boolean fans;

    @Option(names = "--seed", paramLabel = "N", description = "The same seed gives the same data (1).")
    private long seed = 1;

    @Option(names = "--users-out", paramLabel = "FILE", description = "Also write each user's age and country.")
    private @Nullable Path usersOut;

    @Option(names = "--items-out", paramLabel = "FILE", description = "Also write each item's title, year and genres.")
    private @Nullable Path itemsOut;

    @Option(
            names = "--rate",
            paramLabel = "N",
            description = "Send the attributes and --ratings to Kafka in place of CSV, then N more ratings a second.")
    private @Nullable Double rate;

    @Option(names = "--limit", paramLabel = "N", description = "With --rate, stop after N paced ratings (never).")
    private @Nullable Long limit;

    @Mixin
    private final KafkaOptions kafka = new KafkaOptions();

    @Spec
    private CommandSpec spec;

    @Override
    public Integer call() throws InterruptedException {
        checkPacing();
        Simulation simulation = fans ? Simulation.fans(users, items, seed) : Simulation.stars(users, items, seed);
        long count = count();
        simulation.checkCount(count);
        SimulatedTruth truth = simulation.truth();
        if (usersOut != null) {
            write(usersOut, List.of("user", "age", "country"), users, truth::userAttributes);
        }
        if (itemsOut != null) {
            write(itemsOut, List.of("item", "title", "year", "genres"), items, truth::itemAttributes);
        }
        if (rate == null) {
            print(simulation, (int) count);
        } else {
            send(simulation, (int) count, rate);
        }
        return ExitCode.OK;
    }

    private long count() {
        if (events == null || events.isEmpty()) {
            return ratings != null ? ratings : (long) users * Math.min(USUAL_RATINGS_PER_USER, (items + 3) / 4);
        }
        if (ratings != null || !events.matches("\\d{1,18}")) {
            throw new IllegalArgumentException("--events takes a whole number, unless --ratings gives it");
        }
        return Long.parseLong(events);
    }

    private Event eventOf(Rating rating) {
        return events == null ? new Event.Rate(rating) : new Event.Interact(Simulation.asEvent(rating));
    }

    private void checkPacing() {
        if (rate == null && limit != null) {
            throw new IllegalArgumentException("--limit needs --rate; the number of CSV rows is --ratings");
        }
        // No error: the broker may come from a variable or a file that is meant for the other commands.
        if (rate == null && kafka.bootstrapServers() != null) {
            spec.commandLine().getErr().println("Writing CSV. To send ratings to the broker instead, add --rate N.");
        }
        if (rate != null && !(rate > 0 && Double.isFinite(rate))) {
            throw new IllegalArgumentException("--rate must be a number of ratings a second above 0");
        }
        if (limit != null && limit < 0) {
            throw new IllegalArgumentException("--limit must not be negative");
        }
    }

    private static void write(Path file, List<String> header, int count, IntFunction<Attributes> source) {
        try (CsvOutput csv = CsvOutput.create(file, header)) {
            for (int number = 0; number < count; number++) {
                Attributes attributes = source.apply(number);
                Object[] cells = header.stream().map(attributes::get).toArray();
                cells[0] = Simulation.id(number);
                csv.row(cells);
            }
        }
    }

    private void print(Simulation simulation, int count) {
        // Standard output is not this command's to close.
        Writer out = new BufferedWriter(spec.commandLine().getOut()) {
            @Override
            public void close() throws IOException {
                flush();
            }
        };
        try (CsvOutput csv =
                CsvOutput.to(out, List.of("user", "item", events == null ? "rating" : "action", "timestamp"))) {
            simulation.forEachRating(
                    count,
                    r -> csv.row(
                            r.userId(),
                            r.itemId(),
                            events == null ? r.value() : Simulation.asEvent(r).action(),
                            r.timestamp()));
        }
    }

    private void send(Simulation simulation, int count, double perSecond) throws InterruptedException {
        String servers = kafka.requireBootstrapServers();
        try (EventSender sender =
                EventSender.connect(kafka, servers, spec.commandLine().getErr())) {
            if (events != null) {
                EventSender.requireTopics(kafka, servers, List.of(kafka.topics().events()));
            }
            long now = System.currentTimeMillis();
            sender.sendItems(simulation.items(), now);
            sender.sendUsers(simulation.users(), now);
            sender.sendAll(
                    events == null ? "ratings" : "events",
                    count,
                    sink -> simulation.forEachRating(count, r -> sink.accept(eventOf(r))));
            Iterator<Rating> more = simulation.endless(System::currentTimeMillis);
            sender.sendPaced(
                    Stream.generate(() -> eventOf(more.next())).iterator(),
                    perSecond,
                    limit == null ? Long.MAX_VALUE : limit,
                    true);
        }
    }
}
