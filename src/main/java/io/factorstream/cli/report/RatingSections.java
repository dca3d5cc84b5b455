package io.factorstream.cli.report;

import static io.factorstream.cli.report.Figures.counted;
import static io.factorstream.cli.report.Figures.percent;
import static io.factorstream.cli.report.Figures.precise;
import static io.factorstream.cli.report.Html.tag;

import io.factorstream.cli.output.TextTable;
import io.factorstream.evaluation.Breakdown;
import io.factorstream.evaluation.Errors;
import io.factorstream.evaluation.Scores;
import io.factorstream.evaluation.ValueScores;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The report's sections on predicted ratings. */
record RatingSections(Scores scores, IntervalTally intervals) {
    Html draw() {
        return Html.of(accuracy(), calibration(), coverage(), history());
    }

    private Html accuracy() {
        return tag(
                "section id='accuracy'",
                tag("h2", "How close are the predicted ratings?"),
                tag(
                        "p",
                        "Over " + counted(scores.model().count(), "rating")
                                + ", in the units of your scale. Shorter is better."),
                tag(
                        "div class='row'",
                        errors("Typical error, where large ones count more (RMSE)", Errors::rmse),
                        errors("Average error (MAE)", Errors::mae)));
    }

    private Html errors(String caption, ToDoubleFunction<Errors> measure) {
        double own = measure.applyAsDouble(scores.model());
        double mean = measure.applyAsDouble(scores.mean());
        return new Bars(caption)
                .add("FactorStream", own, precise(own), true)
                .add("The average", mean, precise(mean), false)
                .draw();
    }

    private Html calibration() {
        ValueScores values = scores.breakdown().values();
        return tag(
                "section id='calibration'",
                tag("h2", "Do its chances come true?"),
                tag(
                        "p",
                        "Of all the times that it says 70%, seven in ten should come true. The nearer the points lie to the dashed line, the more you can rely on them. Points of fewer than "
                                + Verdict.FEWEST + " cases are left out."),
                tag(
                        "div class='row'",
                        values == null
                                ? calibration("That the rating lies in an interval", intervals.bins())
                                : Html.of(
                                        calibration(
                                                "That the rating is " + TextTable.plain(values.likedFrom())
                                                        + " or more",
                                                values.likingCalibration()),
                                        calibration("That it is one particular value", values.calibration()))));
    }

    private static Html calibration(String caption, List<ValueScores.Bin> bins) {
        return new LinePlot(
                        caption,
                        LinePlot.Axis.shares("The chance that it gave"),
                        LinePlot.Axis.shares("How often it came true"))
                .draw(
                        bins.stream()
                                .filter(bin -> bin.count() >= Verdict.FEWEST)
                                .map(bin -> new LinePlot.Point(
                                        bin.predicted(),
                                        bin.observed(),
                                        "Said " + percent(bin.predicted()) + ", came true in " + percent(bin.observed())
                                                + " of " + counted(bin.count(), "case")))
                                .toList(),
                        0,
                        1);
    }

    private Html coverage() {
        Bars bars = new Bars("Ratings inside their 90% interval");
        addCoverage(bars, "all", scores.breakdown().all());
        scores.breakdown().groups().forEach((group, errors) -> addCoverage(bars, group.label(), errors));
        return tag(
                "section id='coverage'",
                tag("h2", "Are the intervals right for everyone?"),
                tag(
                        "p",
                        "Each dot should lie near the line at 90%. To its left the intervals are too narrow, and to its right too wide. A hollow dot is over 3 points off, and further than chance explains."),
                bars.drawAround(Verdict.COVERAGE),
                tag(
                        "p class='note'",
                        "Steady and erratic users are the quarters whose ratings vary least and most. New users and rare items have under 10 earlier ratings, and heavy users and popular items 100 or more."));
    }

    private static void addCoverage(Bars bars, String label, Errors errors) {
        if (errors.count() > 0) {
            bars.add(
                    label + " (" + Figures.whole(errors.count()) + ")",
                    errors.coverage(),
                    percent(errors.coverage()),
                    Verdict.keepsPromise(errors));
        }
    }

    private Html history() {
        Breakdown breakdown = scores.breakdown();
        double largest = Stream.concat(breakdown.byUserHistory().stream(), breakdown.byItemHistory().stream())
                .map(Breakdown.Band::errors)
                .filter(errors -> errors.count() >= Verdict.FEWEST)
                .mapToDouble(Errors::rmse)
                .reduce(scores.mean().rmse(), Math::max);
        LinePlot.Axis error = LinePlot.Axis.upTo("Typical error (RMSE)", largest);
        return tag(
                "section id='history'",
                tag("h2", "How much history does it need?"),
                tag(
                        "p",
                        "The error, by how many ratings were known beforehand. The dashed line is the error of always guessing the average, over all ratings."),
                tag(
                        "div class='row'",
                        history("user", breakdown.byUserHistory(), error),
                        history("item", breakdown.byItemHistory(), error)));
    }

    private Html history(String side, List<Breakdown.Band> bands, LinePlot.Axis error) {
        List<String> labels = IntStream.range(0, bands.size())
                .mapToObj(n -> labelOf(bands, n))
                .toList();
        List<LinePlot.Point> points = IntStream.range(0, bands.size())
                .filter(n -> bands.get(n).errors().count() >= Verdict.FEWEST)
                .mapToObj(n -> {
                    Errors errors = bands.get(n).errors();
                    return new LinePlot.Point(
                            n,
                            errors.rmse(),
                            labels.get(n) + ": " + precise(errors.rmse()) + " over "
                                    + counted(errors.count(), "rating"));
                })
                .toList();
        return new LinePlot(
                        "By the " + side + "'s history",
                        new LinePlot.Axis("Earlier ratings", 0, bands.size() - 1.0, labels),
                        error)
                .draw(points, scores.mean().rmse(), scores.mean().rmse());
    }

    private static String labelOf(List<Breakdown.Band> bands, int number) {
        int from = bands.get(number).from();
        if (number == bands.size() - 1) {
            return from + "+";
        }
        int to = bands.get(number + 1).from() - 1;
        return to == from ? Integer.toString(from) : from + "–" + to;
    }
}
