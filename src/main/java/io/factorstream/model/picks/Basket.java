package io.factorstream.model.picks;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The items that a list is to go with, such as the one on the screen or those in a cart.
 *
 * @param itemIds distinct, in the order in which they were added
 */
public record Basket(List<String> itemIds) {
    /** The basket weighs this many times as much as all of the user's own likes. */
    private static final double LEAD = 2;

    /** The history as if the user had just taken the items, and cared for them above the rest. */
    public History before(History own, long time) {
        if (itemIds.isEmpty()) {
            return own;
        }
        Set<String> held = Set.copyOf(itemIds);
        Predicate<History.Entry> other = entry -> !held.contains(entry.itemId());
        List<History.Entry> rest = own.likes().stream()
                .filter(other)
                .limit(Math.max(0, History.MOST_LIKES - held.size()))
                .toList();
        double weight = Math.max(
                1, LEAD * rest.stream().mapToDouble(History.Entry::weight).sum() / held.size());
        List<History.Entry> likes = new ArrayList<>();
        itemIds.forEach(itemId -> likes.add(0, new History.Entry(itemId, time, false, weight)));
        likes.addAll(rest);
        return new History(likes, own.dislikes().stream().filter(other).toList());
    }
}
