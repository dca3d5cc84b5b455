package io.factorstream.model.fit;

import io.factorstream.model.covariates.Census;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.tuning.Rehearsal;
import io.factorstream.model.version.FitReport;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ItemTable;
import io.factorstream.model.version.ModelVersion;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** The users' side of a sweep, for one partition's users. Not thread-safe. */
public final class UserShard {
    private final PackedRatings ratings;
    private final ModelVersion served;
    private final int[] counts;
    private final int[] firstDays;

    /** Per item shard, the positions of its items among this shard's. */
    private final List<int[]> rosters;

    private @Nullable UserStep step;
    private BitSet heldOut = new BitSet();

    /** What a round leaves: sums for each item shard in roster order, valid until the next round, and rows of totals. */
    public record Result(List<double[][]> sums, double[][] totals) {}

    public UserShard(PackedRatings ratings, ModelVersion served, int itemShards, ToIntFunction<String> shardOfItem) {
        this.ratings = ratings;
        this.served = served;
        this.counts = new int[ratings.itemIds.size()];
        ratings.items.forEach(item -> counts[item]++);
        this.firstDays = new int[counts.length];
        Arrays.fill(firstDays, Character.MAX_VALUE);
        for (int n = 0; n < ratings.days.size(); n++) {
            int item = ratings.items.getInt(n);
            firstDays[item] = Math.min(firstDays[item], ratings.days.getChar(n));
        }
        List<IntArrayList> positions = new ArrayList<>();
        for (int shard = 0; shard < itemShards; shard++) {
            positions.add(new IntArrayList());
        }
        for (int item = 0; item < counts.length; item++) {
            positions.get(shardOfItem.applyAsInt(ratings.itemIds.id(item))).add(item);
        }
        this.rosters = positions.stream().map(IntArrayList::toIntArray).toList();
    }

    public Census census() {
        return ratings.census;
    }

    public Roster roster(int itemShard) {
        int[] positions = rosters.get(itemShard);
        return new Roster(
                Arrays.stream(positions).mapToObj(ratings.itemIds::id).toList(),
                Arrays.stream(positions).map(item -> counts[item]).toArray(),
                Arrays.stream(positions).map(item -> firstDays[item]).toArray());
    }

    /** {@code rowsByShard} holds what each item shard's {@link ItemShard#rowsFor} gave for this shard. */
    public Result run(Round round, List<double[][]> rowsByShard) {
        return run(round, rowsByShard, () -> {});
    }

    /** {@code breather} is called every few milliseconds, and may pause the round or end it by throwing. */
    public Result run(Round round, List<double[][]> rowsByShard, Runnable breather) {
        double[][] rows = new double[counts.length][];
        for (int shard = 0; shard < rosters.size(); shard++) {
            int[] positions = rosters.get(shard);
            for (int n = 0; n < positions.length; n++) {
                rows[positions[n]] = rowsByShard.get(shard)[n];
            }
        }
        Design design = round.parameters().design();
        return switch (round.phase()) {
            case PATTERN -> result(multiplyPattern(rows, breather), new double[0]);
            case PREPARE -> {
                step = new UserStep(design, ratings, rows, breather);
                double[] gram = new double[Dense.packedSize(design.regressorWidth(Source.USER))];
                yield result(step.prepare(rows, gram), gram);
            }
            case ITERATE -> {
                PriorSums totals = new PriorSums(design, Source.USER);
                yield result(Objects.requireNonNull(step).iterate(round.parameters(), rows, totals), totals.values);
            }
            case HOLD_OUT -> {
                heldOut = Replay.heldOut(ratings, round.parameters());
                yield result(Objects.requireNonNull(step).holdOut(round.parameters(), rows, heldOut), new double[0]);
            }
            case TUNE -> {
                step = null;
                int departureAt = design.itemLayout().width();
                Rehearsal rehearsal =
                        new Rehearsal(candidate(round, rows), id -> rows[ratings.itemIds.find(id)][departureAt]);
                yield result(new double[rows.length][0], Replay.rehearse(ratings, heldOut, rehearsal));
            }
            case CHECK -> {
                step = null;
                yield result(new double[rows.length][0], Replay.run(ratings, candidate(round, rows), served));
            }
        };
    }

    private Result result(double[][] sums, double[]... totals) {
        return new Result(
                rosters.stream()
                        .map(positions -> Arrays.stream(positions)
                                .mapToObj(item -> sums[item])
                                .toArray(double[][]::new))
                        .toList(),
                totals);
    }

    /**
     * M'M E and, in one more column, the diagonal of M'M. M is the 0/1 matrix of who rated what, with each user's row
     * scaled by 1 / √n.
     */
    private double[][] multiplyPattern(double[][] basis, Runnable breather) {
        PatternProduct product = new PatternProduct(basis, 0);
        double[] diagonal = new double[basis.length];
        int[] items = ratings.items.elements();
        for (int user = 0; user < ratings.users(); user++) {
            int from = ratings.starts.getInt(user);
            int to = ratings.starts.getInt(user + 1);
            double scale = 1.0 / (to - from);
            breather.run();
            product.add(items, from, to, scale);
            for (int n = from; n < to; n++) {
                diagonal[items[n]] += scale;
            }
        }
        double[][] result = new double[basis.length][Design.PATTERN_WIDTH + 1];
        product.copyInto(result);
        for (int item = 0; item < result.length; item++) {
            result[item][Design.PATTERN_WIDTH] = diagonal[item];
        }
        return result;
    }

    /** The new version, as far as this shard's users can see it. */
    private ModelVersion candidate(Round round, double[][] rows) {
        ItemLayout layout = round.parameters().design().itemLayout();
        ItemTable table = new ItemTable(layout, rows.length);
        for (int item = 0; item < rows.length; item++) {
            table.add(ratings.itemIds.id(item), ItemFactors.of(layout, counts[item], rows[item]));
        }
        return new ModelVersion(round.parameters(), FitReport.NOT_FITTED, table);
    }
}
