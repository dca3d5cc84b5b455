package io.factorstream.http.routes;

import io.factorstream.http.lists.Boost;
import io.factorstream.model.choice.Reason;
import io.factorstream.model.choice.Tags;
import io.factorstream.publication.Catalogue;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Why an item is in a list.
 *
 * @param kind items, attribute, trending, popular or boost
 * @param part what it adds to the item's score
 * @param itemIds the user's own that led to it
 * @param text the same in English, as plain text
 */
record ListedReason(
        String kind,
        double part,
        @Nullable List<String> itemIds,
        @Nullable String attribute,
        @Nullable String value,
        String text) {
    /** A part is named if it is at least this share of the largest. */
    private static final double LEAST_SHARE = 0.15;

    private static final int MOST = 3;

    /** The largest of an item's parts that speak for it. If none does, it is there for being less unpopular than the rest. */
    static List<ListedReason> of(String itemId, List<Reason> parts, List<Boost> boosts, Catalogue catalogue) {
        List<Reason> named = parts.stream()
                .filter(part -> part.part() > 0
                        && switch (part.kind()) {
                            case ITEMS -> !part.itemIds().isEmpty();
                            case ATTRIBUTE -> part.tag() != null;
                            default -> true;
                        })
                .toList();
        Stream<Reason> largest = named.isEmpty()
                ? parts.stream().filter(part -> part.kind() == Reason.Kind.POPULAR)
                : named.stream()
                        .filter(part ->
                                part.part() >= LEAST_SHARE * named.get(0).part())
                        .limit(MOST);
        Stream<ListedReason> boosted = boosts.stream()
                .map(boost -> new ListedReason(
                        "boost",
                        boost.logFactor(),
                        null,
                        boost.attribute(),
                        boost.text().substring(boost.attribute().length() + 1),
                        "Boosted for " + boost.text()));
        return Stream.concat(largest.map(part -> of(itemId, part, catalogue)), boosted)
                .sorted(Comparator.comparingDouble(reason -> -reason.part()))
                .limit(MOST)
                .toList();
    }

    private static ListedReason of(String itemId, Reason reason, Catalogue catalogue) {
        String kind = reason.kind().name().toLowerCase(Locale.ROOT);
        Tags.Tag tag = reason.tag();
        if (tag != null) {
            return new ListedReason(
                    kind,
                    reason.part(),
                    null,
                    tag.attribute(),
                    tag.value(),
                    "Like your items with " + tag.attribute() + ": " + tag.value());
        }
        if (reason.kind() != Reason.Kind.ITEMS) {
            return new ListedReason(
                    kind,
                    reason.part(),
                    null,
                    null,
                    null,
                    reason.kind() == Reason.Kind.TRENDING ? "Trending now" : "Among the most taken");
        }

        String others = reason.itemIds().stream()
                .filter(id -> !id.equals(itemId))
                .map(id -> Objects.requireNonNullElse(Answers.titleOf(catalogue, id), id))
                .collect(Collectors.joining("; "));
        String text = !reason.itemIds().contains(itemId)
                ? "Goes with " + others
                : others.isEmpty() ? "Taken before" : "Taken before, and goes with " + others;
        return new ListedReason(kind, reason.part(), reason.itemIds(), null, null, text);
    }
}
