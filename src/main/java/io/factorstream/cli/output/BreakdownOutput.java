package io.factorstream.cli.output;

import static io.factorstream.cli.output.JsonResult.object;
import static io.factorstream.cli.output.TextTable.fixed;
import static io.factorstream.cli.output.TextTable.significant;

import io.factorstream.evaluation.Breakdown;
import io.factorstream.evaluation.Errors;
import io.factorstream.evaluation.ValueScores;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A {@link Breakdown}, as JSON entries or as a table. */
final class BreakdownOutput {
    private BreakdownOutput() {}

    static Map<String, Object> json(Breakdown breakdown) {
        Map<String, Object> groups = object();
        breakdown.groups().forEach((group, errors) -> groups.put(group.key(), json(errors)));
        Map<String, Object> result = json(breakdown.all());
        result.put("groups", groups);
        result.put(
                "firstRatings",
                object("ofUsers", json(breakdown.usersFirst()), "ofItems", json(breakdown.itemsFirst())));
        result.put("byUserHistory", bands(breakdown.byUserHistory()));
        result.put("byItemHistory", bands(breakdown.byItemHistory()));
        ValueScores values = breakdown.values();
        if (values != null) {
            result.put("probabilities", json(values));
        }
        return result;
    }

    private static Map<String, Object> json(Errors errors) {
        return object(
                "count", errors.count(), "rmse", errors.rmse(), "bias", errors.bias(), "coverage", errors.coverage());
    }

    private static List<Map<String, Object>> bands(List<Breakdown.Band> bands) {
        return bands.stream()
                .map(band -> {
                    Map<String, Object> entry = object("from", band.from());
                    entry.putAll(json(band.errors()));
                    return entry;
                })
                .toList();
    }

    private static Map<String, Object> json(ValueScores scores) {
        Map<String, Object> result = object();
        result.put("values", Arrays.stream(scores.values().toArray()).boxed().toList());
        result.put("logLoss", scores.logLoss());
        result.put("normalLogLoss", scores.normalLogLoss());
        result.put("sharesLogLoss", scores.sharesLogLoss());
        result.put("rangeCoverage", scores.rangeCoverage());
        result.put("meanRangeWidth", scores.meanRangeWidth());
        result.put("likedFrom", scores.likedFrom());
        result.put("calibration", bins(scores.calibration()));
        result.put("likingCalibration", bins(scores.likingCalibration()));
        return result;
    }

    private static List<Map<String, Object>> bins(List<ValueScores.Bin> bins) {
        return bins.stream()
                .map(bin -> object(
                        "from",
                        bin.from(),
                        "to",
                        bin.to(),
                        "count",
                        bin.count(),
                        "predicted",
                        bin.predicted(),
                        "observed",
                        bin.observed()))
                .toList();
    }

    static void print(Breakdown breakdown, String heading, PrintWriter out) {
        if (breakdown.all().count() == 0) {
            return;
        }
        TextTable table = new TextTable(1);
        table.add(Stream.of(heading, "Count", "RMSE", "Bias", "90% coverage"));
        add(table, "all", breakdown.all());
        breakdown.groups().forEach((group, errors) -> add(table, group.label(), errors));
        add(table, "a user's first", breakdown.usersFirst());
        add(table, "an item's first", breakdown.itemsFirst());
        out.println();
        table.print(out);
        ValueScores values = breakdown.values();
        if (values != null) {
            out.println();
            out.println("The values' probabilities have a log loss of " + fixed(values.logLoss(), 4)
                    + "; their overall shares would give " + fixed(values.sharesLogLoss(), 4) + ".");
        }
    }

    private static void add(TextTable table, String name, Errors errors) {
        if (errors.count() > 0) {
            table.add(Stream.of(
                    name,
                    Long.toString(errors.count()),
                    significant(errors.rmse()),
                    fixed(errors.bias(), 3),
                    fixed(100 * errors.coverage(), 1) + "%"));
        }
    }
}
