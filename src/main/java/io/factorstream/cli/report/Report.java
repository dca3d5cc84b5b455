package io.factorstream.cli.report;

import static io.factorstream.cli.report.Figures.counted;
import static io.factorstream.cli.report.Html.tag;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.cli.output.EvaluationOutput;
import io.factorstream.cli.output.TextTable;
import io.factorstream.dataset.Dataset;
import io.factorstream.evaluation.HeldOutLists;
import io.factorstream.evaluation.ListComparison;
import io.factorstream.evaluation.ListScores;
import io.factorstream.evaluation.Log;
import io.factorstream.evaluation.Scores;
import io.factorstream.evaluation.Split;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.posterior.Forecast;
import io.factorstream.wire.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Listens to an evaluation, and then writes it as one page that needs no network and runs no script. */
public final class Report {
    private static final String HEAD = """
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta name="color-scheme" content="light dark">
            """;
    private static final int MOST_TAKEN = 5;
    private static final int MAX_NAME_CHARS = 200;

    /** How the rows were divided into those to learn from and those to check. */
    public enum Method {
        FILES("It learned from one file, and was checked on the other."),
        RANDOM(
                "Rows were hidden at random, so it could learn from what users did later. That flatters it: --progressive is closer to real use."),
        TEMPORAL(
                "It learned from the older rows, and was checked on the newest. Unlike a live service, it learned nothing from those."),
        LAST("Each user's last item was hidden. It could learn from what other users did later."),
        PROGRESSIVE(
                "Each row was predicted from the rows before it and then learned, as in a live service. Lists, chances and intervals are judged on the second half.");

        private final String description;

        Method(String description) {
            this.description = description;
        }
    }

    private final Path source;
    private final Dataset data;
    private final Method method;
    private final IntervalTally intervals = new IntervalTally();
    private final List<String> cautions = new ArrayList<>();
    private @Nullable Examples examples;

    /** {@code data} is what {@code source} held. */
    public Report(Path source, Dataset data, Method method) {
        this.source = source;
        this.data = data;
        this.method = method;
    }

    /** Hears each prediction, and passes it on. */
    public BiConsumer<Rating, Forecast> hearingPredictions(BiConsumer<Rating, Forecast> next) {
        return next.andThen((rating, forecast) -> intervals.add(rating.value(), forecast.prediction()));
    }

    /** The same for the lists of these users of a split. */
    public BiConsumer<String, List<HeldOutLists.Listed>> hearingLists(
            Split split, List<String> userIds, @Nullable BiConsumer<String, List<HeldOutLists.Listed>> next) {
        Examples kept = new Examples(split, userIds);
        examples = kept;
        return next == null ? kept::offer : next.andThen(kept::offer);
    }

    /** Something that puts the verdict in doubt. It is shown with it. */
    public void caution(String text) {
        cautions.add(text);
    }

    public void write(Path file, EvaluationOutput result, String modelLine) {
        Scores scores = result.scores();
        Html body = tag(
                "body",
                tag("h1", "Is ", tag("bdi", source.getFileName()), " worth serving?"),
                verdict(Verdict.of(result.lists(), scores, method == Method.TEMPORAL)),
                lists(result.lists()),
                examples == null ? Html.NONE : examples.draw(this::nameOf),
                scores == null ? Html.NONE : new RatingSections(scores, intervals).draw(),
                aboutTheData(),
                tag(
                        "section id='method'",
                        tag("h2", "How it was measured"),
                        tag(
                                "p",
                                method.description + " " + result.setting() + ". " + result.listsNote() + " Model: "
                                        + modelLine + "."),
                        tag(
                                "p",
                                "A gain counts if it is over two standard errors, and at least 10% for lists or 2% for ratings. "
                                        + "This measures how well past behaviour is foreseen. Only a live trial can show what recommending changes.")));
        try (InputStream style = Objects.requireNonNull(Report.class.getResourceAsStream("report.css"))) {
            Html head = tag(
                    "head",
                    Html.trusted(HEAD),
                    tag("title", "FactorStream on ", source.getFileName()),
                    tag("style", Html.trusted(new String(style.readAllBytes(), UTF_8))));
            Files.writeString(file, "<!DOCTYPE html>\n" + tag("html lang='en'", head, body) + "\n");
        } catch (IOException e) {
            throw new UncheckedIOException("--report " + file + " cannot be written: " + e.getMessage(), e);
        }
    }

    private Html verdict(Verdict verdict) {
        return tag(
                "section id='verdict' class='" + classOf(verdict.grade()) + "'",
                tag("h2", verdict.headline()),
                tag(
                        "ul",
                        verdict.findings().stream()
                                .map(finding -> tag("li class='" + classOf(finding.grade()) + "'", finding.text())),
                        cautions.stream().map(text -> tag("li class='poor'", "Mind that " + text + "."))));
    }

    private static String classOf(Verdict.Grade grade) {
        return grade.name().toLowerCase(Locale.ROOT);
    }

    private static Html lists(ListComparison lists) {
        if (lists.model().lists() == 0) {
            return Html.NONE;
        }
        return tag(
                "section id='lists'",
                tag("h2", "Do the lists hold what people went on to take?"),
                tag(
                        "p",
                        "Over " + counted(lists.model().lists(), "list")
                                + ", beside two that need no model. Longer is better."),
                tag(
                        "div class='row'",
                        compare(
                                "How near the top it was (nDCG@10): 1 if always first, 0 if never in the top ten",
                                lists,
                                ListScores::ndcg10,
                                Figures::precise),
                        compare(
                                "The share of it that was in the top twenty (recall)",
                                lists,
                                ListScores::recall20,
                                Figures::percent),
                        compare(
                                "Variety: the share of all " + counted(lists.catalogue(), "item")
                                        + " that is in anyone's top ten",
                                lists,
                                lists::shareListed,
                                Figures::percent)));
    }

    private static Html compare(
            String caption, ListComparison lists, ToDoubleFunction<ListScores> measure, DoubleFunction<String> format) {
        Bars bars = new Bars(caption);
        BiConsumer<String, ListScores> add = (label, scores) -> {
            double value = measure.applyAsDouble(scores);
            bars.add(label, value, format.apply(value), scores.equals(lists.model()));
        };
        add.accept("FactorStream", lists.model());
        add.accept("Popular", lists.popularity());
        add.accept("Trending", lists.trend());
        return bars.draw();
    }

    private Html aboutTheData() {
        Map<String, Integer> byUser = new HashMap<>();
        Map<String, Integer> byItem = new HashMap<>();
        Row.allOf(new Log(data.ratings(), data.interactions())).forEach(row -> {
            byUser.merge(row.userId(), 1, Integer::sum);
            byItem.merge(row.itemId(), 1, Integer::sum);
        });
        String held = Stream.of(
                        counted(data.ratings().size(), "rating"),
                        counted(data.interactions().size(), "event"))
                .filter(count -> !count.startsWith("0"))
                .collect(Collectors.joining(" and "));
        return tag(
                "section id='data'",
                tag("h2", "What is in the file?"),
                tag(
                        "p",
                        held + ", of " + counted(byUser.size(), "user") + " and " + counted(byItem.size(), "item")
                                + ". Half of the users have at most " + counted(median(byUser), "row")
                                + ", and half of the items at most " + median(byItem) + ". These items have the most:"),
                tag(
                        "ol",
                        byItem.entrySet().stream()
                                .sorted(Map.Entry.<String, Integer>comparingByValue()
                                        .reversed()
                                        .thenComparing(Map.Entry.comparingByKey()))
                                .limit(MOST_TAKEN)
                                .map(item -> tag(
                                        "li",
                                        nameOf(item.getKey()),
                                        " ",
                                        tag("small", counted(item.getValue(), "row"))))));
    }

    private static int median(Map<String, Integer> counts) {
        return counts.values().stream()
                .sorted()
                .skip(counts.size() / 2)
                .findFirst()
                .orElse(0);
    }

    private Html nameOf(String itemId) {
        Object title = data.items().getOrDefault(itemId, Attributes.NONE).get("title");
        String name =
                title instanceof Double number ? TextTable.plain(number) : title == null ? itemId : title.toString();
        return tag("bdi", Text.oneLine(name, MAX_NAME_CHARS));
    }
}
