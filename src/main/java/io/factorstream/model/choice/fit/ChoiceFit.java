package io.factorstream.model.choice.fit;

import io.factorstream.model.Attributes;
import io.factorstream.model.choice.ChoiceModel;
import io.factorstream.model.choice.ChoiceParameters;
import io.factorstream.model.choice.ChoicePart;
import io.factorstream.model.choice.SignalWeights;
import io.factorstream.model.choice.fit.ChoiceMessages.Runs;
import io.factorstream.model.fit.BatchFit;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.picks.Liking;
import io.factorstream.model.picks.Pick;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A choice fit in one process: the shards and the coordinator that the service runs, with a shard on each core. */
public final class ChoiceFit {
    private final ActionWeights actions;
    private final Liking liking;
    private final long seed;
    private SignalWeights served = SignalWeights.DEFAULT;
    private Stage lastStage = Stage.QUALITY;
    private int shards = Math.min(16, Runtime.getRuntime().availableProcessors());

    /** What a fit works out. Each needs those before it. */
    public enum Stage {
        /** Takers and trends, which are all that the plain lists need. */
        CROWD,
        TABLES,
        WEIGHTS,
        /** How good the lists are, by which a version can be refused. */
        QUALITY
    }

    public ChoiceFit(ActionWeights actions, Liking liking, long seed) {
        this.actions = actions;
        this.liking = liking;
        this.seed = seed;
    }

    /** Fits as a sweep would while this model is served. */
    public ChoiceFit after(ChoiceModel model) {
        this.served = model.parameters().weights();
        return this;
    }

    /** Stops early, for a caller who needs no more. */
    public ChoiceFit upTo(Stage last) {
        this.lastStage = last;
        return this;
    }

    /** The result is the same for any number, up to rounding. */
    public ChoiceFit shards(int count) {
        this.shards = count;
        return this;
    }

    /** {@code picksOf} gives a list of its own each time. Throws a {@link BatchFit.RefusedException} where a sweep would refuse. */
    public ChoiceModel fit(List<String> userIds, Function<String, List<Pick>> picksOf, Map<String, Attributes> items) {
        List<PackedPicks> packed = inParallel(shard -> {
            PackedPicks picks = new PackedPicks(seed, 0);
            userIds.stream().filter(id -> shardOf(id) == shard).forEach(id -> picks.addUser(id, picksOf.apply(id)));
            return picks;
        });
        ChoiceCoordinator coordinator = new ChoiceCoordinator(
                actions, liking, packed.stream().mapToLong(PackedPicks::size).sum(), served, seed);
        ChoiceMessages.Draw draw = lastStage == Stage.CROWD
                ? new ChoiceMessages.Draw(liking, coordinator.draw().sampleShare(), 0)
                : coordinator.draw();
        List<ChoiceUserShard> userShards =
                inParallel(shard -> new ChoiceUserShard(packed.get(shard), draw, shards, this::shardOf));
        List<ChoiceItemShard> itemShards = inParallel(shard -> {
            Map<String, Attributes> catalogue = new HashMap<>(items);
            catalogue.keySet().removeIf(id -> shardOf(id) != shard);
            return new ChoiceItemShard(
                    userShards.stream().map(users -> users.takers(shard)).toList(), catalogue);
        });
        ChoiceCoordinator.Verdict verdict = coordinator.decide(
                inParallel(shard -> userShards.get(shard).sample()),
                itemShards.stream().map(ChoiceItemShard::shelf).toList(),
                lastStage,
                true,
                () -> {});
        if (verdict.refusal() != null) {
            throw new BatchFit.RefusedException(verdict.refusal());
        }
        ChoiceParameters parameters = verdict.parameters();
        List<Runs> runs = inParallel(shard -> userShards
                .get(shard)
                .runs(IntStream.range(0, shards)
                        .mapToObj(other -> itemShards
                                .get(other)
                                .numberingFor(shard, verdict.numberings().get(other)))
                        .toList()));
        List<List<float[]>> trends =
                inParallel(shard -> userShards.get(shard).trends(parameters.clock(), parameters.halfLives()));
        List<List<ChoicePart>> parts = inParallel(shard -> {
            List<ChoicePart> own = new ArrayList<>();
            itemShards
                    .get(shard)
                    .tabulate(
                            verdict.plan(),
                            verdict.numberings().get(shard),
                            runs,
                            trends.stream().map(each -> each.get(shard)).toList(),
                            () -> {},
                            own::add);
            return own;
        });
        return ChoiceModel.of(parameters, parts.stream().flatMap(List::stream).toList());
    }

    private int shardOf(String id) {
        return Math.floorMod(id.hashCode(), shards);
    }

    private <T> List<T> inParallel(IntFunction<T> work) {
        return IntStream.range(0, shards).parallel().mapToObj(work).toList();
    }
}
