package io.factorstream.publication;

import io.factorstream.avro.ChoiceComplete;
import io.factorstream.avro.ChoiceItems;
import io.factorstream.avro.ItemLink;
import io.factorstream.avro.ItemTakers;
import io.factorstream.avro.NeighbourRows;
import io.factorstream.model.RatingScale;
import io.factorstream.model.activity.HalfLives;
import io.factorstream.model.activity.ItemActivity;
import io.factorstream.model.choice.ChoiceParameters;
import io.factorstream.model.choice.ChoicePart;
import io.factorstream.model.choice.ListQuality;
import io.factorstream.model.choice.Signal;
import io.factorstream.model.choice.SignalWeights;
import io.factorstream.model.linalg.SparseRows;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.picks.Liking;
import io.factorstream.model.version.Tuning;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A choice model, and what has happened since it was fitted, to and from Avro. */
public final class ChoiceRecords {
    private ChoiceRecords() {}

    public static ChoiceItems toRecord(ChoicePart part) {
        return new ChoiceItems(
                part.ids(),
                Packed.of(part.numbers()),
                Packed.of(part.takers()),
                Packed.of(part.trends()),
                Packed.of(part.patterns()),
                Packed.of(part.tagStarts()),
                Packed.of(part.tags()),
                toRecord(part.together()),
                toRecord(part.near()));
    }

    private static NeighbourRows toRecord(SparseRows rows) {
        return new NeighbourRows(Packed.of(rows.starts()), Packed.of(rows.items()), Packed.of(rows.values()));
    }

    public static ChoiceComplete toRecord(ChoiceParameters parameters, Tuning tuning, int itemRecords) {
        Map<String, List<Double>> weights = new LinkedHashMap<>();
        for (Signal signal : Signal.values()) {
            weights.put(signal.label(), Numbers.list(parameters.weights().of(signal)));
        }
        Liking liking = parameters.liking();
        ListQuality quality = parameters.quality();
        return new ChoiceComplete(
                itemRecords,
                parameters.actions().byAction(),
                liking.scale().min(),
                liking.scale().max(),
                liking.mean(),
                liking.stddev(),
                parameters.clock(),
                parameters.halfLives().fast(),
                parameters.ordered(),
                parameters.longPause(),
                weights,
                quality.picks(),
                quality.model(),
                quality.popularity(),
                quality.trend(),
                ParameterRecords.toRecord(tuning));
    }

    public static ItemTakers toRecord(
            String itemId, long interactions, long firstSeenAt, long version, ItemActivity activity) {
        return new ItemTakers(
                itemId,
                interactions,
                firstSeenAt,
                version,
                activity.takers(),
                Numbers.list(activity.lost()),
                activity.newest(),
                activity.othersAt(),
                Numbers.list(activity.others()),
                activity.links().stream()
                        .map(link -> new ItemLink(link.itemId(), link.together(), link.near()))
                        .toList());
    }

    static ChoicePart fromRecord(ChoiceItems record) {
        return new ChoicePart(
                Packed.ints(record.getNumbers()),
                record.getItemIds(),
                Packed.ints(record.getTakers()),
                Packed.floats(record.getTrends()),
                Packed.floats(record.getPatterns()),
                Packed.ints(record.getTagStarts()),
                Packed.ints(record.getTags()),
                fromRecord(record.getTogether()),
                fromRecord(record.getNear()));
    }

    private static SparseRows fromRecord(NeighbourRows record) {
        return new SparseRows(
                Packed.ints(record.getStarts()), Packed.ints(record.getNumbers()), Packed.chars(record.getValues()));
    }

    static ChoiceParameters fromRecord(ChoiceComplete record) {
        return new ChoiceParameters(
                new ActionWeights(record.getActions()),
                new Liking(
                        new RatingScale(record.getRatingMin(), record.getRatingMax()),
                        record.getRatingMean(),
                        record.getRatingStddev()),
                record.getClock(),
                new HalfLives(record.getHalfLife()),
                record.getOrdered(),
                record.getLongPause(),
                SignalWeights.bySignal(
                        signal -> Numbers.array(record.getWeights().getOrDefault(signal.label(), List.of()))),
                new ListQuality(
                        record.getHeldOut(), record.getNdcg(), record.getPopularityNdcg(), record.getTrendNdcg()));
    }

    static ItemActivity fromRecord(ItemTakers record) {
        return new ItemActivity(
                record.getTakers(),
                Numbers.array(record.getLost()),
                record.getNewest(),
                record.getOthersAt(),
                Numbers.array(record.getOthers()),
                record.getLinks().stream()
                        .map(link -> new ItemActivity.Link(link.getItemId(), link.getTogether(), link.getNear()))
                        .toList());
    }
}
