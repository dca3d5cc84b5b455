package io.factorstream.model.choice.fit;

import io.factorstream.model.activity.HalfLives;
import io.factorstream.model.choice.ChoiceModel;
import io.factorstream.model.choice.ChoiceParameters;
import io.factorstream.model.choice.ChoicePart;
import io.factorstream.model.choice.ChoiceRanker;
import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.choice.Profile;
import io.factorstream.model.choice.RankedItem;
import io.factorstream.model.choice.SignalWeights;
import io.factorstream.model.choice.fit.ChoiceMessages.Plan;
import io.factorstream.model.choice.fit.ChoiceMessages.Runs;
import io.factorstream.model.choice.fit.ChoiceMessages.Shelf;
import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import it.unimi.dsi.fastutil.ints.Int2DoubleOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A choice model of the sampled users with some picks kept out, on which the signals' weights are learned and lists are
 * measured. Each of those picks is ranked by the serving code, with the crowd as it stood at that time.
 */
final class Trial {
    private static final int LIST_LENGTH = 10;
    /** A softmax over the catalogue is estimated from the best few items exactly, and the rest by sampling. */
    private static final int BEST = 40;

    private static final int DRAWS = 50;
    /** The estimate is right whichever items count exactly, so a large catalogue's tail is not searched for them. */
    private static final int HEAD = 50_000;

    private static final int SCENES_AT_ONCE = 128;
    private static final int MOST_MEASURED = 1000;
    /** Bounds the work of rebuilding the crowd, in items. Beyond it several questions share one moment. */
    private static final double CROWD_BUDGET = 1e7;

    private final SampledLog log;
    private final HeldOutPicks heldOut;
    private final ChoiceModel model;
    private final Runnable breather;
    private final int[] byTime;
    /** Sums of the roots of the items' takers, for drawing them. */
    private final double[] cumulative;

    /** What one question's answer must be picked from. */
    private record Scene(LiveChoices items, Profile profile, int target, IntPredicate refused, long seed) {}

    /** {@code shelf} holds the log's items in its own numbering, and {@code basis} likewise. */
    Trial(
            SampledLog log,
            HeldOutPicks heldOut,
            Shelf shelf,
            Runs runs,
            float[] basis,
            ChoiceParameters parameters,
            Runnable breather) {
        int size = shelf.takers().length;
        List<ChoicePart> parts = new ArrayList<>();
        new Tabulation(
                        new Plan(shelf.takers(), basis, 1),
                        List.of(runs),
                        IntStream.range(0, size).toArray(),
                        breather)
                .write(shelf, new float[size * HalfLives.COUNT], parts::add);
        this.log = log;
        this.heldOut = heldOut;
        this.model = ChoiceModel.of(parameters, parts);
        this.breather = breather;
        this.byTime = CrowdReplay.timeOrder(log);
        this.cumulative = Arrays.stream(shelf.takers())
                .mapToDouble(takers -> Math.sqrt(takers + 1.0))
                .toArray();
        for (int item = 1; item < size; item++) {
            cumulative[item] += cumulative[item - 1];
        }
    }

    SignalWeights learn(boolean allCores) {
        List<Optional<SoftmaxFit.Choice>> choices = inEachScene(1, allCores, this::choiceIn);
        return new SoftmaxFit(choices.stream().flatMap(Optional::stream).toList(), breather).solve();
    }

    private Optional<SoftmaxFit.Choice> choiceIn(Scene scene) {
        if (scene.refused().test(scene.target())) {
            return Optional.empty();
        }
        Profile profile = scene.profile();
        Int2DoubleMap standsFor = new Int2DoubleOpenHashMap();
        IntSet exact = new IntOpenHashSet(IntList.of(scene.target()));
        ranker(scene, SignalWeights.DEFAULT)
                .topOfHead(BEST, HEAD, scene.refused())
                .forEach(item -> exact.add(item.number()));
        SplittableRandom random = new SplittableRandom(scene.seed());
        int neighbours = profile.neighbourCount();
        double total = cumulative[cumulative.length - 1];
        for (int draw = 0; draw < (neighbours == 0 ? DRAWS : 2 * DRAWS); draw++) {
            int item = draw < DRAWS
                    ? drawByTakers(random.nextDouble(total))
                    : profile.neighbour(random.nextInt(neighbours));
            double chance = (cumulative[item] - (item == 0 ? 0 : cumulative[item - 1])) / total
                    + (profile.isNeighbour(item) ? 1.0 / neighbours : 0);
            if (!exact.contains(item) && !scene.refused().test(item)) {
                standsFor.mergeDouble(item, 1 / (DRAWS * chance), Double::sum);
            }
        }
        exact.forEach(item -> standsFor.put(item, 1));
        return Optional.of(SoftmaxFit.choiceOf(profile, scene.target(), standsFor));
    }

    private int drawByTakers(double point) {
        int found = Arrays.binarySearch(cumulative, point);
        return found < 0 ? -1 - found : found;
    }

    /** Per question that is measured, the nDCG@10 of each of the weights, then of popularity and of the trend. */
    List<double[]> measure(List<SignalWeights> candidates, boolean allCores) {
        return inEachScene(1 + (heldOut.questions.size() - 1) / MOST_MEASURED, allCores, scene -> {
            double[] row = new double[candidates.size() + 2];
            for (int n = 0; n < candidates.size(); n++) {
                row[n] = gain(ranker(scene, candidates.get(n)).top(LIST_LENGTH, scene.refused(), id -> true).stream()
                        .map(RankedItem::number)
                        .toList()
                        .indexOf(scene.target()));
            }
            row[row.length - 2] = gain(placeBy(scene, scene.items()::takers));
            row[row.length - 1] = gain(placeBy(scene, scene.items().trends()::pace));
            return row;
        });
    }

    private static ChoiceRanker ranker(Scene scene, SignalWeights weights) {
        return new ChoiceRanker(scene.items(), scene.profile(), weights, ChoiceRanker.NO_RATINGS);
    }

    /** Negative if the target is not among the first ten. */
    private static int placeBy(Scene scene, IntToDoubleFunction score) {
        double own = score.applyAsDouble(scene.target());
        int ahead = 0;
        for (int item = 0; item < scene.items().size() && ahead < LIST_LENGTH; item++) {
            double other = score.applyAsDouble(item);
            ahead += (other > own || (other == own && item < scene.target()))
                            && !scene.refused().test(item)
                    ? 1
                    : 0;
        }
        return ahead < LIST_LENGTH && !scene.refused().test(scene.target()) ? ahead : -1;
    }

    private static double gain(int place) {
        return place < 0 ? 0 : Math.log(2) / Math.log(place + 2);
    }

    private <T> List<T> inEachScene(int stride, boolean allCores, Function<Scene, T> work) {
        List<T> results = new ArrayList<>();
        List<Supplier<Scene>> waiting = new ArrayList<>();
        CrowdReplay replay =
                new CrowdReplay(log, heldOut.picks, model.parameters().halfLives(), byTime);
        int perMoment = 1
                + (int) ((double) heldOut.questions.size()
                        / stride
                        * model.table().size()
                        / CROWD_BUDGET);
        LiveChoices crowd = null;
        for (int n = 0; n < heldOut.questions.size(); n += stride) {
            breather.run();
            HeldOutPicks.Question question = heldOut.questions.get(n);
            long time = question.askedAt();
            if (crowd == null
                    || (n / stride % perMoment == 0 && time > crowd.trends().now())) {
                crowd = new LiveChoices(new ChoiceModel(model.parameters(), model.table(), replay.at(time)));
            }
            LiveChoices items = crowd;
            waiting.add(() -> sceneOf(question, items));
            if (!allCores || waiting.size() == SCENES_AT_ONCE || n + stride >= heldOut.questions.size()) {
                results.addAll((allCores ? waiting.parallelStream() : waiting.stream())
                        .map(scene -> work.apply(scene.get()))
                        .toList());
                waiting.clear();
            }
        }
        return results;
    }

    private Scene sceneOf(HeldOutPicks.Question question, LiveChoices items) {
        IntSet taken = IntOpenHashSet.toSet(heldOut.seenBy(question).map(pick -> log.items[pick]));
        // The tables know of items that nobody had taken yet, which a live list could not have drawn on.
        return new Scene(
                items,
                new Profile(items, heldOut.historyOf(question, items::idOf), question.askedAt()),
                log.items[question.pick()],
                item -> taken.contains(item) || items.takers(item) == 0,
                log.keys[question.user()] + question.pick());
    }
}
