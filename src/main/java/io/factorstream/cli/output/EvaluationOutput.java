package io.factorstream.cli.output;

import static io.factorstream.cli.output.JsonResult.object;
import static io.factorstream.cli.output.TextTable.fixed;
import static io.factorstream.cli.output.TextTable.significant;

import io.factorstream.evaluation.Errors;
import io.factorstream.evaluation.ListComparison;
import io.factorstream.evaluation.ListScores;
import io.factorstream.evaluation.Log;
import io.factorstream.evaluation.Progressive;
import io.factorstream.evaluation.Scores;
import io.factorstream.evaluation.Split;
import java.io.PrintWriter;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The result of {@code evaluate}, as a table or as JSON.
 *
 * @param scores null where no ratings were predicted
 * @param setting how the data was scored, in a line
 * @param listsNote which lists were scored
 * @param details the same as JSON entries
 */
public record EvaluationOutput(
        @Nullable Scores scores, ListComparison lists, String setting, String listsNote, Map<String, Object> details) {
    public static EvaluationOutput heldOut(
            @Nullable Scores scores, ListComparison lists, Split split, int listed, double relevantFrom) {
        Map<String, Object> details = object(
                "trainingCount",
                split.training().size(),
                "ndcgUsers",
                lists.model().lists());
        boolean rated = !split.test().ratings().isEmpty();
        if (rated) {
            details.put("relevantFrom", relevantFrom);
        }
        if (scores == null) {
            details.put("count", split.test().size());
        }
        int users = split.test().userIds().size();
        if (listed < users) {
            details.put("sampledUsers", listed);
        }
        String relevant = !rated
                ? "item that is new to them"
                : "rating of " + TextTable.plain(relevantFrom) + " or more"
                        + (split.test().events().isEmpty() ? "" : ", or an event");
        return new EvaluationOutput(
                scores,
                lists,
                kindOf(split.training()) + ": " + split.training().size() + " fitted, "
                        + split.test().size() + " held out",
                "nDCG@10 is over the " + lists.model().lists() + " users with a held-out " + relevant
                        + (listed < users
                                ? ", in an even sample of " + listed + " of the " + users + " test users."
                                : "."),
                details);
    }

    public static EvaluationOutput progressive(Progressive.Result result, Log log, boolean predicts) {
        Map<String, Object> details = object(
                "sweeps",
                result.sweeps(),
                "refusedSweeps",
                result.refusedSweeps(),
                "rankedEvents",
                result.lists().model().lists());
        if (!predicts) {
            details.put("count", log.size());
        }
        return new EvaluationOutput(
                predicts ? result.scores() : null,
                result.lists(),
                kindOf(log) + ": " + log.size() + ", each predicted and then learned; sweeps: " + result.sweeps()
                        + ", of which refused: " + result.refusedSweeps(),
                "nDCG@10 is over " + result.lists().model().lists()
                        + " first events of a pair in the second half, each ranked from the rows before it.",
                details);
    }

    private static String kindOf(Log log) {
        if (log.events().isEmpty()) {
            return "Ratings";
        }
        return log.ratings().isEmpty() ? "Events" : "Ratings and events";
    }

    public Map<String, Object> addTo(Map<String, Object> result) {
        Map<String, Object> baselines = object();
        if (scores != null) {
            result.put("count", scores.model().count());
            result.putAll(errors(scores.model()));
            result.put("coverage", scores.model().coverage());
            baselines.put("mean", errors(scores.mean()));
        }
        result.putAll(quality(lists.model()));
        baselines.put("popularity", quality(lists.popularity()));
        baselines.put("trend", quality(lists.trend()));
        result.put("baselines", baselines);
        result.putAll(details);
        if (scores != null) {
            result.put("breakdown", BreakdownOutput.json(scores.breakdown()));
        }
        return result;
    }

    private static Map<String, Object> errors(Errors errors) {
        return object("mse", errors.mse(), "rmse", errors.rmse(), "mae", errors.mae());
    }

    private Map<String, Object> quality(ListScores of) {
        return object("ndcg10", of.ndcg10(), "recall20", of.recall20(), "catalogueShare", lists.shareListed(of));
    }

    public void print(String modelLine, PrintWriter out) {
        out.println("Model: " + modelLine);
        out.println(setting);
        out.println();
        TextTable table = new TextTable(1);
        Stream<String> listHeadings = Stream.of("nDCG@10", "Recall@20", "Listed");
        if (scores == null) {
            table.add(Stream.concat(Stream.of(""), listHeadings));
            table.add(Stream.concat(Stream.of("model"), cells(lists.model())));
        } else {
            table.add(Stream.concat(Stream.of("", "MSE", "RMSE", "MAE", "90% coverage"), listHeadings));
            table.add(Stream.of(
                            row("model", scores.model()),
                            Stream.of(percent(scores.model().coverage())),
                            cells(lists.model()))
                    .flatMap(part -> part));
            table.add(row("mean rating", scores.mean()));
        }
        table.add(baseline("popularity", lists.popularity()));
        table.add(baseline("trend", lists.trend()));
        table.print(out);
        out.println();
        out.println(listsNote);
        out.println("Listed is the share of the " + lists.catalogue() + " items that is in anyone's top ten.");
        if (scores != null) {
            BreakdownOutput.print(scores.breakdown(), details.containsKey("sweeps") ? "Second half" : "Held out", out);
        }
    }

    private Stream<String> baseline(String name, ListScores of) {
        return Stream.concat(scores == null ? Stream.of(name) : Stream.of(name, "", "", "", ""), cells(of));
    }

    private Stream<String> cells(ListScores of) {
        return Stream.of(fixed(of.ndcg10(), 4), fixed(of.recall20(), 4), percent(lists.shareListed(of)));
    }

    private static String percent(double share) {
        return fixed(100 * share, 1) + "%";
    }

    private static Stream<String> row(String name, Errors errors) {
        return Stream.of(name, significant(errors.mse()), significant(errors.rmse()), significant(errors.mae()));
    }
}
