package io.factorstream.model.choice;

import io.factorstream.model.Attributes;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Splits the scores of listed items into their parts. */
public final class Reasons {
    private static final int MOST_ITEMS_NAMED = 3;
    /** An item of the user's is named if it gave at least this share of what the first did. */
    private static final double LEAST_SHARE = 0.25;

    private final ChoiceRanker ranker;
    private final LiveChoices items;
    private final Profile profile;
    private final Function<String, Attributes> attributesOf;

    /** {@code attributesOf} gives an item's present attributes. */
    public Reasons(ChoiceRanker ranker, Function<String, Attributes> attributesOf) {
        this.ranker = ranker;
        this.items = ranker.items;
        this.profile = ranker.profile;
        this.attributesOf = attributesOf;
    }

    /** One of each kind, the largest first. They add up to the score. */
    public List<Reason> of(String itemId) {
        int item = items.numberOf(itemId);
        double[] parts = new double[Signal.COUNT];
        profile.fill(item, parts);
        Arrays.setAll(parts, c -> parts[c] * ranker.weights[c]);
        Map<Reason.Kind, Double> byKind = new EnumMap<>(Reason.Kind.class);
        for (Signal signal : Signal.values()) {
            byKind.merge(signal.reason, parts[signal.ordinal()], Double::sum);
        }
        byKind.put(
                Reason.Kind.LIKING,
                Math.min(0, ranker.score(item) - Arrays.stream(parts).sum()));
        return byKind.entrySet().stream()
                .map(part -> new Reason(
                        part.getKey(),
                        part.getValue(),
                        part.getKey() == Reason.Kind.ITEMS && part.getValue() > 0 ? leadingTo(item, parts) : List.of(),
                        part.getKey() == Reason.Kind.ATTRIBUTE && part.getValue() > 0 ? strongestTag(itemId) : null))
                .sorted(Comparator.comparingDouble(reason -> -reason.part()))
                .toList();
    }

    /** Each signal's part is shared among the user's items as they added to its sum. */
    private List<String> leadingTo(int item, double[] parts) {
        int[] liked = profile.liked;
        double[] together = Arrays.stream(liked)
                .mapToDouble(own -> Neighbourhood.entry(items, false, own, item))
                .toArray();
        double[] near = Arrays.stream(liked)
                .mapToDouble(own -> Neighbourhood.entry(items, true, own, item))
                .toArray();
        float[] pattern = items.pattern(item);
        double[] alike = Arrays.stream(liked)
                .mapToDouble(own -> Math.max(0, Patterns.dot(pattern, items.pattern(own), 0)))
                .toArray();
        double[] credit = new double[liked.length];
        share(parts[Signal.TASTE.ordinal()] + parts[Signal.AUDIENCE.ordinal()], alike, Profile.ALL, credit);
        share(parts[Signal.RECENT_TASTE.ordinal()], alike, Profile.FAST, credit);
        share(both(parts, Signal.TOGETHER), together, Profile.RARE, credit);
        share(both(parts, Signal.RECENT_TOGETHER), together, Profile.SLOW, credit);
        share(both(parts, Signal.LAST_TOGETHER), together, Profile.FAST, credit);
        share(both(parts, Signal.NEAR), near, Profile.SLOW, credit);
        share(both(parts, Signal.LAST_NEAR), near, Profile.FAST, credit);
        share(both(parts, Signal.ONWARD), alike, Profile.SLOW, credit);
        double least = LEAST_SHARE * Arrays.stream(credit).max().orElse(0);
        return IntStream.range(0, liked.length)
                .filter(n -> credit[n] > 0 && credit[n] >= least)
                .boxed()
                .sorted(Comparator.comparingDouble(n -> -credit[n]))
                .limit(MOST_ITEMS_NAMED)
                .map(n -> items.idOf(liked[n]))
                .toList();
    }

    private static double both(double[] parts, Signal first) {
        return parts[first.ordinal()] + parts[first.ordinal() + 1];
    }

    private void share(double part, double[] links, int weighting, double[] credit) {
        float[] shares = profile.shares[weighting];
        double total = IntStream.range(0, links.length)
                .mapToDouble(n -> shares[n] * links[n])
                .sum();
        for (int n = 0; n < links.length && total > 0; n++) {
            credit[n] += part * shares[n] * links[n] / total;
        }
    }

    private Tags.@Nullable Tag strongestTag(String itemId) {
        ToDoubleFunction<Tags.Tag> part =
                tag -> ranker.weights[Signal.ATTRIBUTES.ordinal()] * profile.tags.weightOf(tag.key())
                        + ranker.weights[Signal.RECENT_ATTRIBUTES.ordinal()] * profile.recentTags.weightOf(tag.key());
        return Tags.of(attributesOf.apply(itemId))
                .filter(tag -> part.applyAsDouble(tag) > 0)
                .max(Comparator.comparingDouble(part))
                .orElse(null);
    }
}
