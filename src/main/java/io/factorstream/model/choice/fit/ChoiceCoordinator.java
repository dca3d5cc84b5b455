package io.factorstream.model.choice.fit;

import io.factorstream.model.activity.HalfLives;
import io.factorstream.model.choice.ChoiceParameters;
import io.factorstream.model.choice.ChoiceTable;
import io.factorstream.model.choice.ListQuality;
import io.factorstream.model.choice.SignalWeights;
import io.factorstream.model.choice.fit.ChoiceMessages.Draw;
import io.factorstream.model.choice.fit.ChoiceMessages.Numbering;
import io.factorstream.model.choice.fit.ChoiceMessages.Plan;
import io.factorstream.model.choice.fit.ChoiceMessages.Runs;
import io.factorstream.model.choice.fit.ChoiceMessages.Sample;
import io.factorstream.model.choice.fit.ChoiceMessages.Shelf;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.picks.Liking;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Leads one choice fit: numbers the items, learns the weights on a sample of users, and judges the result. */
public final class ChoiceCoordinator {
    /** These two bound the coordinator's memory and time, and each item shard's, however much data there is. */
    private static final double SAMPLE_PICKS = 1_500_000;

    private static final double TABLE_PICKS = 20_000_000;

    private static final double CLEARLY_WORSE = 0.8;
    private static final double STANDARD_ERRORS_NEEDED = 3;

    private final ActionWeights actions;
    private final SignalWeights served;
    private final long seed;
    private final Draw draw;

    /**
     * The end of the coordinator's work: what the item shards go by, unless {@code refusal} says why they must not.
     *
     * @param numberings for each item shard, of its shelf
     */
    public record Verdict(
            ChoiceParameters parameters,
            Plan plan,
            List<Numbering> numberings,
            @Nullable String refusal) {}

    /** {@code picks} counts those of all shards, and {@code served} are the weights of the version in use. */
    public ChoiceCoordinator(ActionWeights actions, Liking liking, long picks, SignalWeights served, long seed) {
        this.actions = actions;
        this.served = served;
        this.seed = seed;
        this.draw = new Draw(liking, SAMPLE_PICKS / Math.max(1, picks), TABLE_PICKS / Math.max(1, picks));
    }

    public Draw draw() {
        return draw;
    }

    /** {@code breather} is called often, and may pause the work or end it by throwing. */
    public Verdict decide(List<Sample> samples, List<Shelf> shelves, Runnable breather) {
        return decide(samples, shelves, ChoiceFit.Stage.QUALITY, false, breather);
    }

    Verdict decide(
            List<Sample> samples, List<Shelf> shelves, ChoiceFit.Stage last, boolean allCores, Runnable breather) {
        NumberedItems items = new NumberedItems(shelves);
        SampledLog log = new SampledLog(samples, items::numberOf, items.size());
        HalfLives halfLives = log.halfLives();
        long clock = log.clock(halfLives);
        boolean ordered = log.isOrdered(item -> items.idOf(log.versionNumbers[item]));
        long longPause = ordered ? log.longPause() : Long.MAX_VALUE;
        HeldOutPicks heldOut = new HeldOutPicks(log, ordered, longPause, clock);
        Runs runs = log.runs(heldOut.picks);
        int[] takers = new int[log.versionNumbers.length];
        Arrays.stream(runs.items()).forEach(item -> takers[item]++);
        float[] basis = PatternSearch.basisOf(runs, takers, seed, breather);
        ChoiceParameters start = new ChoiceParameters(
                actions,
                draw.liking(),
                clock,
                halfLives,
                ordered,
                longPause,
                SignalWeights.DEFAULT,
                ListQuality.UNMEASURED);
        SignalWeights weights = served;
        List<double[]> gains = List.of();
        if (last.compareTo(ChoiceFit.Stage.WEIGHTS) >= 0) {
            Trial trial =
                    new Trial(log, heldOut, items.shelfOf(log.versionNumbers, takers), runs, basis, start, breather);
            weights = trial.learn(allCores);
            gains = last == ChoiceFit.Stage.QUALITY ? trial.measure(List.of(weights, served), allCores) : gains;
        }
        ListQuality quality = new ListQuality(gains.size(), mean(gains, 0), mean(gains, 2), mean(gains, 3));
        return new Verdict(
                new ChoiceParameters(actions, draw.liking(), clock, halfLives, ordered, longPause, weights, quality),
                new Plan(items.takers(), inVersion(basis, log.versionNumbers), draw.tableShare()),
                shelves.stream()
                        .map(shelf -> new Numbering(
                                shelf.itemIds().stream()
                                        .mapToInt(items::numberOf)
                                        .toArray(),
                                clock,
                                halfLives))
                        .toList(),
                refusal(weights, gains));
    }

    /** The basis by the version's numbers, as far as it has rows for them. */
    private static float[] inVersion(float[] basis, int[] versionNumbers) {
        int width = ChoiceTable.BOTH_WIDTH;
        int rows = basis.length / width;
        float[] moved = new float[basis.length];
        for (int item = 0; item < rows && versionNumbers[item] < rows; item++) {
            System.arraycopy(basis, item * width, moved, versionNumbers[item] * width, width);
        }
        return moved;
    }

    private static double mean(List<double[]> gains, int column) {
        return gains.stream().mapToDouble(row -> row[column]).average().orElse(Double.NaN);
    }

    /** Each row of {@code gains} starts with one question's under the new weights and under the served ones. */
    static @Nullable String refusal(SignalWeights weights, List<double[]> gains) {
        if (!Dense.isFinite(weights.values())) {
            return "the weights of its lists are not finite";
        }
        double loss = mean(gains, 1) - mean(gains, 0);
        double squares = gains.stream()
                .mapToDouble(row -> Math.pow(row[1] - row[0] - loss, 2))
                .sum();
        boolean worse = gains.size() >= SoftmaxFit.LEAST_CHOICES
                && mean(gains, 0) < CLEARLY_WORSE * mean(gains, 1)
                && loss > STANDARD_ERRORS_NEEDED * Math.sqrt(squares) / gains.size();
        return worse
                ? String.format(
                        Locale.ROOT,
                        "its lists have an nDCG@10 of %.4f on held-out events, against %.4f with the served version's weights",
                        mean(gains, 0),
                        mean(gains, 1))
                : null;
    }
}
