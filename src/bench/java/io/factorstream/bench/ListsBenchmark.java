package io.factorstream.bench;

import io.factorstream.bench.jmh.PlainPass;
import io.factorstream.model.RatingScale;
import io.factorstream.model.choice.ChoiceRanker;
import io.factorstream.model.choice.ChoiceTable;
import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.choice.fit.ChoiceFit;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.picks.History;
import io.factorstream.model.picks.Liking;
import io.factorstream.model.picks.Pick;
import io.factorstream.simulation.Simulation;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** One process, in turns, so that both sides meet the same machine. */
@Command(
        name = "lists",
        description = "The default list's exact top 10 of a large catalogue, beside one plain pass over its patterns.")
final class ListsBenchmark extends Benchmark {
    private static final int WARM_UP_TURNS = 300;

    @Mixin
    private final DataOptions data = new DataOptions(5_000_000, 200_000, 1_000_000);

    @Option(names = "--turns", description = "Users whose lists are timed.")
    private int turns = 1000;

    @Override
    void run(Sandbox sandbox) {
        Simulation simulation = data.simulation();
        Map<String, List<Pick>> picks = new HashMap<>();
        simulation.forEachRating(
                data.ratings,
                rating -> picks.computeIfAbsent(rating.userId(), id -> new ArrayList<>())
                        .add(new Pick(rating.itemId(), rating.timestamp(), false, 1)));
        Liking liking = new Liking(RatingScale.FIVE_STARS, 3, 1);
        long start = System.nanoTime();
        LiveChoices items = new LiveChoices(new ChoiceFit(ActionWeights.DEFAULT, liking, data.seed)
                .fit(List.copyOf(picks.keySet()), id -> picks.getOrDefault(id, List.of()), simulation.items()));
        Report.figure("fitting " + items.size() + " items", Report.secondsSince(start), "s");

        Random random = new Random(data.seed);
        float[] patterns = new float[items.size() * ChoiceTable.PATTERN_WIDTH];
        IntStream.range(0, patterns.length).forEach(at -> patterns[at] = random.nextFloat());
        Samples search = new Samples();
        Samples pass = new Samples();
        double kept = 0;
        for (int turn = -WARM_UP_TURNS; turn < turns; turn++) {
            String userId = Simulation.id(random.nextInt(data.users));
            List<Pick> own = picks.getOrDefault(userId, List.of());
            IntSet taken = IntOpenHashSet.toSet(own.stream().mapToInt(pick -> items.numberOf(pick.itemId())));
            History history = History.of(userId, liking, own);
            start = System.nanoTime();
            kept += new ChoiceRanker(items, history, ChoiceRanker.NO_RATINGS)
                    .top(10, taken::contains, id -> true)
                    .get(0)
                    .score();
            double searched = 1e3 * Report.secondsSince(start);
            start = System.nanoTime();
            kept += PlainPass.sum(patterns);
            if (turn >= 0) {
                pass.add(1e3 * Report.secondsSince(start));
                search.add(searched);
            }
        }
        Report.note("the sum of all results, which keeps the compiler from dropping them: %.1f", kept);
        Report.figure("top 10", search, "ms");
        Report.figure("top 10 at p99", search.percentile(99), "ms");
        Report.figure("plain pass", pass, "ms");
        Report.atMost("top 10 / plain pass", search.median() / pass.median(), 1);
        Report.atMost("top 10 at p99 / plain pass", search.percentile(99) / pass.median(), 1);
    }
}
