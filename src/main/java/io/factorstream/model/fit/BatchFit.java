package io.factorstream.model.fit;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import io.factorstream.model.covariates.Census;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.version.ItemTable;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Parameters;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A sweep in one process: the shards and the coordinator that the service runs, with a shard on each core. */
public final class BatchFit {
    private final ModelSpec spec;
    private final RatingScale scale;
    private ModelVersion served;
    private EmCoordinator.Start start = EmCoordinator.Start.AUTOMATIC;
    private int shards = Math.min(16, Runtime.getRuntime().availableProcessors());
    private Consumer<Round> listener = round -> {};

    /** The fit is not finite, or is clearly worse than the version that it would replace. */
    public static final class RefusedException extends IllegalArgumentException {
        private static final long serialVersionUID = 1;

        public RefusedException(String reason) {
            super("the fitted model was refused: " + reason);
        }
    }

    public BatchFit(ModelSpec spec, RatingScale scale) {
        this.spec = spec;
        this.scale = scale;
        this.served = ModelVersion.prior(spec, scale);
    }

    /** Fits as a sweep would while this version is served. */
    public BatchFit after(ModelVersion version, EmCoordinator.Start how) {
        this.served = version;
        this.start = how;
        return this;
    }

    /** The result is the same for any number, up to rounding. */
    public BatchFit shards(int count) {
        this.shards = count;
        return this;
    }

    /** Hears of each round as it starts. */
    public BatchFit onRound(Consumer<Round> action) {
        this.listener = action;
        return this;
    }

    /** {@code ratings} holds each user–item pair at most once. */
    public ModelVersion fit(RatingTable ratings, Map<String, Attributes> users, Map<String, Attributes> items) {
        List<UserShard> userShards = userShards(ratings, users);
        List<ItemShard> itemShards = inParallel(shard -> {
            Map<String, Attributes> catalogue = new HashMap<>(items);
            catalogue.keySet().removeIf(id -> shardOf(id) != shard);
            List<Roster> rosters =
                    userShards.stream().map(user -> user.roster(shard)).toList();
            return new ItemShard(spec, served, rosters, catalogue);
        });
        Census census = new Census();
        userShards.forEach(shard -> census.merge(shard.census()));
        itemShards.forEach(shard -> census.merge(shard.census()));
        EmCoordinator coordinator = new EmCoordinator(spec, scale, census, served, start);
        EmCoordinator.Verdict verdict = null;
        while (verdict == null) {
            run(coordinator, userShards, itemShards);
            verdict = coordinator.verdict();
        }
        if (verdict.refusal() != null) {
            throw new RefusedException(verdict.refusal());
        }
        Parameters parameters = verdict.parameters();
        int unrated = items.size()
                - (int) ratings.itemIds().stream().filter(items::containsKey).count();
        ItemTable table = new ItemTable(
                parameters.design().itemLayout(), ratings.itemIds().size() + unrated);
        itemShards.forEach(shard -> shard.forEachItem(parameters, table::add));
        return new ModelVersion(parameters, verdict.report(), table);
    }

    private void run(EmCoordinator coordinator, List<UserShard> userShards, List<ItemShard> itemShards) {
        Round round = coordinator.round();
        listener.accept(round);
        itemShards.parallelStream().forEach(shard -> shard.begin(round));
        List<UserShard.Result> results = inParallel(shard -> userShards
                .get(shard)
                .run(round, itemShards.stream().map(item -> item.rowsFor(shard)).toList()));
        List<double[]> itemTotals = inParallel(shard -> itemShards
                .get(shard)
                .absorb(
                        round,
                        results.stream().map(user -> user.sums().get(shard)).toList()));
        coordinator.accept(
                results.stream()
                        .flatMap(result -> Arrays.stream(result.totals()))
                        .toList(),
                itemTotals);
    }

    private List<UserShard> userShards(RatingTable ratings, Map<String, Attributes> attributes) {
        List<IntArrayList> rowsByUser = new ArrayList<>();
        ratings.userIds().forEach(id -> rowsByUser.add(new IntArrayList()));
        for (int row = 0; row < ratings.size(); row++) {
            rowsByUser.get(ratings.user(row)).add(row);
        }
        // Each user goes to the shard with the fewest ratings so far, so that the cores finish together.
        int[] shardOfUser = new int[rowsByUser.size()];
        int[] sizes = new int[shards];
        for (int user = 0; user < shardOfUser.length; user++) {
            for (int shard = 0; shard < shards; shard++) {
                shardOfUser[user] = sizes[shard] < sizes[shardOfUser[user]] ? shard : shardOfUser[user];
            }
            sizes[shardOfUser[user]] += rowsByUser.get(user).size();
        }
        return inParallel(shard -> {
            PackedRatings packed = new PackedRatings(spec, sizes[shard]);
            for (int user = 0; user < shardOfUser.length; user++) {
                if (shardOfUser[user] == shard) {
                    String id = ratings.userIds().get(user);
                    List<Rating> own = rowsByUser
                            .get(user)
                            .intStream()
                            .mapToObj(ratings::get)
                            .toList();
                    packed.addUser(id, attributes.getOrDefault(id, Attributes.NONE), own);
                }
            }
            return new UserShard(packed, served, shards, this::shardOf);
        });
    }

    private int shardOf(String itemId) {
        return Math.floorMod(itemId.hashCode(), shards);
    }

    private <T> List<T> inParallel(IntFunction<T> work) {
        return IntStream.range(0, shards).parallel().mapToObj(work).toList();
    }
}
