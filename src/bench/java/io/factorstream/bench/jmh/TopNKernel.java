package io.factorstream.bench.jmh;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.ranking.Ranking;
import io.factorstream.model.ranking.Recommender;
import io.factorstream.model.ranking.ScoredItem;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ItemTable;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.simulation.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** One JMH benchmark whose iterations go round the scans, so that they alternate in one JVM on one catalogue. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH runs the set-up first.
public class TopNKernel {
    private static final int USERS = 16;

    /** In the order of their turns. */
    public enum Scan {
        RATING,
        PASS_OVER_MEANS,
        BLEND,
        PASS_OVER_PATTERNS
    }

    private record User(UserPosterior posterior, Set<String> rated) {}

    @Param("1000000")
    public int items;

    @Param("50")
    public int rank;

    private final List<User> users = new ArrayList<>();
    private Predictor predictor;
    private float[] means;
    private float[] patterns;
    private Scan scan;
    private int turns;
    private int calls;

    /** The catalogue is the fitted items over and over, each number of a mean or a pattern scaled at random. */
    @Setup(Level.Trial)
    public void buildCatalogue() {
        SmallModel small = SmallModel.ofRank(rank);
        ItemTable fitted = small.version().items();
        ItemLayout layout = small.version().design().itemLayout();
        ItemTable table = new ItemTable(layout, items);
        means = new float[items * layout.dim()];
        patterns = new float[items * Design.PATTERN_WIDTH];
        SplittableRandom random = new SplittableRandom(1);
        for (int item = 0; item < items; item++) {
            ItemFactors original = fitted.get(item % fitted.size());
            float[] row = original.row().clone();
            vary(row, 0, layout.dim(), random);
            vary(row, layout.patternAt(), Design.PATTERN_WIDTH, random);
            System.arraycopy(row, 0, means, item * layout.dim(), layout.dim());
            System.arraycopy(row, layout.patternAt(), patterns, item * Design.PATTERN_WIDTH, Design.PATTERN_WIDTH);
            table.add(Simulation.id(item), new ItemFactors(layout, original.count(), row));
        }
        predictor = new Predictor(
                new ModelVersion(small.version().parameters(), small.version().report(), table));
        for (String id : small.ratings().userIds().subList(0, USERS)) {
            List<Rating> own = small.ratings().stream()
                    .filter(rating -> rating.userId().equals(id))
                    .toList();
            users.add(new User(
                    UserPosterior.of(small.version(), Attributes.NONE, own),
                    own.stream().map(Rating::itemId).collect(Collectors.toSet())));
        }
    }

    private static void vary(float[] row, int from, int length, SplittableRandom random) {
        for (int c = from; c < from + length; c++) {
            row[c] *= 0.5f + random.nextFloat();
        }
    }

    @Setup(Level.Iteration)
    public void nextTurn() {
        scan = Scan.values()[turns++ % Scan.values().length];
    }

    @Benchmark
    public Object scan() {
        return switch (scan) {
            case RATING -> top(Ranking.RATING);
            case PASS_OVER_MEANS -> PlainPass.sum(means);
            case BLEND -> top(Ranking.BLEND);
            case PASS_OVER_PATTERNS -> PlainPass.sum(patterns);
        };
    }

    private List<ScoredItem> top(Ranking ranking) {
        User user = users.get(calls++ % USERS);
        return new Recommender(predictor, user.posterior(), ranking, Attributes.NONE, UserPosterior.NO_TIME)
                .top(10, id -> !user.rated().contains(id));
    }
}
