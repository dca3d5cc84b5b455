package io.factorstream.cli.report;

import static io.factorstream.cli.report.Figures.counted;
import static io.factorstream.cli.report.Figures.percent;
import static io.factorstream.cli.report.Figures.precise;
import static io.factorstream.cli.report.Figures.wholePercent;

import io.factorstream.cli.output.TextTable;
import io.factorstream.evaluation.Breakdown;
import io.factorstream.evaluation.Errors;
import io.factorstream.evaluation.ListComparison;
import io.factorstream.evaluation.ListScores;
import io.factorstream.evaluation.Scores;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Whether the data is worth serving, in plain words. A difference counts only if chance is unlikely to explain it. */
record Verdict(Grade grade, String headline, List<Finding> findings) {
    /** What the intervals promise. */
    static final double COVERAGE = 0.9;

    /** Fewer lists or ratings prove nothing. */
    static final int FEWEST = 30;

    private static final double STANDARD_ERRORS = 2;

    /** Smaller gains, as shares of the baseline, would hardly be noticed. */
    private static final double LEAST_LIST_GAIN = 0.1;

    private static final double LEAST_RATING_GAIN = 0.02;
    private static final double COVERAGE_SLACK = 0.03;

    enum Grade {
        GOOD,
        UNCLEAR,
        POOR
    }

    record Finding(Grade grade, String text) {}

    /** {@code frozen} lists stood unchanged through a long stretch of time, which can prove them good but not bad. */
    static Verdict of(ListComparison lists, @Nullable Scores scores, boolean frozen) {
        Finding listing = ofLists(lists);
        if (frozen && listing.grade() != Grade.GOOD) {
            listing = new Finding(
                    Grade.UNCLEAR,
                    listing.text()
                            + " In this test each list stood still, while a live one follows every action: run evaluate with --progressive before you decide.");
        }
        if (scores == null) {
            return conclude(listing.grade(), null, List.of(listing));
        }
        Finding rating = ofRatings(scores);
        Errors errors = scores.breakdown().all();
        return conclude(
                listing.grade(),
                rating.grade(),
                errors.count() < FEWEST
                        ? List.of(listing, rating)
                        : List.of(listing, rating, ofIntervals(scores.breakdown())));
    }

    private static Verdict conclude(Grade lists, @Nullable Grade ratings, List<Finding> findings) {
        if (lists == Grade.GOOD) {
            boolean whole = ratings == null || ratings == Grade.GOOD;
            return new Verdict(
                    Grade.GOOD,
                    whole ? "This data is worth serving." : "This data is worth serving, for lists.",
                    findings);
        }
        if (ratings == Grade.GOOD) {
            return new Verdict(
                    Grade.UNCLEAR,
                    "This data is worth serving for predicted ratings. For lists, that is not shown.",
                    findings);
        }
        return lists == Grade.POOR
                ? new Verdict(
                        Grade.POOR,
                        "This data is not worth serving yet: simple methods do about as well, or better.",
                        findings)
                : new Verdict(Grade.UNCLEAR, "This test cannot tell whether the data is worth serving.", findings);
    }

    /** The two errors are taken as independent, which errs on the side of caution. */
    private static Grade grade(double gain, double least, double error, double otherError) {
        double margin = STANDARD_ERRORS * Math.hypot(error, otherError);
        if (gain > margin && gain >= least) {
            return Grade.GOOD;
        }
        return Math.abs(gain) > margin || gain + margin < least ? Grade.POOR : Grade.UNCLEAR;
    }

    private static Finding ofLists(ListComparison lists) {
        ListScores own = lists.model();
        if (own.lists() < FEWEST) {
            return new Finding(
                    Grade.UNCLEAR,
                    "Only " + counted(own.lists(), "list") + " could be checked, which is too few to judge by.");
        }
        boolean trend = lists.trend().ndcg10() > lists.popularity().ndcg10();
        ListScores best = trend ? lists.trend() : lists.popularity();
        String baseline = "showing everyone what is " + (trend ? "trending" : "popular") + " (" + precise(own.ndcg10())
                + " against " + precise(best.ndcg10()) + ")";
        double ratio = own.ndcg10() / best.ndcg10();
        Grade grade = grade(
                own.ndcg10() - best.ndcg10(), LEAST_LIST_GAIN * best.ndcg10(), own.ndcg10Error(), best.ndcg10Error());
        return new Finding(
                grade,
                switch (grade) {
                    case GOOD ->
                        "Personal lists score "
                                + (Double.isFinite(ratio)
                                        ? TextTable.fixed(ratio, 1) + " times as high as "
                                        : "higher than ")
                                + baseline + ".";
                    case UNCLEAR ->
                        "Personal lists cannot be told apart from " + baseline
                                + ". Chance could explain the difference.";
                    case POOR ->
                        "Personal lists are " + (ratio < 1 ? "no" : "little") + " better than " + baseline
                                + ". More history for each user, or the items' attributes, may help.";
                });
    }

    private static Finding ofRatings(Scores scores) {
        long count = scores.model().count();
        if (count < FEWEST) {
            return new Finding(
                    Grade.UNCLEAR,
                    "Only " + counted(count, "rating") + " could be checked, which is too few to judge by.");
        }
        double own = scores.model().rmse();
        double mean = scores.mean().rmse();
        // The standard error of the RMSE of normal errors is RMSE / √(2n).
        double root = Math.sqrt(2.0 * count);
        Grade grade = grade(mean - own, LEAST_RATING_GAIN * mean, own / root, mean / root);
        return new Finding(
                grade,
                "A predicted rating is typically off by " + precise(own)
                        + switch (grade) {
                            case GOOD ->
                                ", which is " + wholePercent(1 - own / mean)
                                        + " less than if you always guess the average (" + precise(mean) + ").";
                            case UNCLEAR ->
                                ", against " + precise(mean)
                                        + " if you always guess the average. Chance could explain the difference.";
                            case POOR ->
                                ", which is " + (own < mean ? "little" : "no")
                                        + " better than always guessing the average (" + precise(mean) + ").";
                        });
    }

    private static Finding ofIntervals(Breakdown breakdown) {
        Errors errors = breakdown.all();
        String found = "The intervals that promise to hold 90% of ratings hold " + percent(errors.coverage());
        if (keepsPromise(errors)) {
            String narrow = breakdown.groups().entrySet().stream()
                    .filter(group -> group.getValue().count() >= FEWEST
                            && group.getValue().coverage() < COVERAGE
                            && !keepsPromise(group.getValue()))
                    .map(group -> group.getKey().label())
                    .collect(Collectors.joining(", "));
            return narrow.isEmpty()
                    ? new Finding(Grade.GOOD, found + ", which is near enough to rely on.")
                    : new Finding(
                            Grade.UNCLEAR,
                            found + ". That is right on the whole, but they are too narrow for: " + narrow + ".");
        }
        return errors.coverage() < COVERAGE
                ? new Finding(Grade.POOR, found + ", so they are too sure of themselves.")
                : new Finding(Grade.UNCLEAR, found + ", so they are wider than they need be.");
    }

    static boolean keepsPromise(Errors errors) {
        double chance = STANDARD_ERRORS * Math.sqrt(COVERAGE * (1 - COVERAGE) / (double) errors.count());
        return Math.abs(errors.coverage() - COVERAGE) <= Math.max(COVERAGE_SLACK, chance);
    }
}
