package io.factorstream.model.ranking;

import io.factorstream.model.TopList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * The exact top of a ranking whose items are raised or lowered by factors.
 *
 * @param logFactor by item id
 * @param highest no item's {@code logFactor} is above it
 */
public record Boosted(ItemSource source, ScoreScale scale, ToDoubleFunction<String> logFactor, double highest)
        implements ItemSource {
    /** Each round asks only for items whose factor could lift them into the list from below all that have been seen. */
    @Override
    public List<ScoredItem> top(int limit, Predicate<String> eligible) {
        TopList<ScoredItem> best = ScoredItem.best(limit);
        Set<String> seen = new HashSet<>();
        Predicate<String> promising = id -> true;
        for (int batch = limit; batch > 0; batch *= 2) {
            List<ScoredItem> found = source.top(batch, promising.and(eligible));
            for (ScoredItem item : found) {
                seen.add(item.itemId());
                best.offer(item.at(scale.lifted(item.score(), logFactor.applyAsDouble(item.itemId()))));
            }
            if (found.size() < batch) {
                break;
            }
            double floor = found.get(batch - 1).score();
            double bar = best.bar();
            if (scale.lifted(floor, highest) <= bar) {
                break;
            }
            promising = id -> !seen.contains(id) && scale.lifted(floor, logFactor.applyAsDouble(id)) > bar;
        }
        return best.toList();
    }
}
