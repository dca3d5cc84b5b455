package io.factorstream.model.ranking;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Fills one page from the top. Each place goes to the best item that the quotas have room for, once it has been marked down
 * for its likeness to the closest item above it.
 */
public final class VariedPage {
    /** With the dial at 1, an item just like one above it loses this much of the logarithm of its chance. */
    static final double FULL_PENALTY = 12;

    /** The dial chooses among at least so many of the best items, and so many for each place. */
    private static final int LEAST_POOL = 200;

    private static final int POOL_PER_PLACE = 10;

    private static final Comparator<Candidate> BEST_FIRST = Comparator.comparingDouble(Candidate::score)
            .reversed()
            .thenComparing(candidate -> candidate.item().itemId());

    private final ScoreScale scale;
    private final Quotas quotas;
    private final double dial;
    private final Likeness likeness;
    private final List<ScoredItem> page = new ArrayList<>();
    private final Set<String> seen = new HashSet<>();

    /** How alike items are. */
    public interface Likeness {
        /** From 0 to 1 for each of {@code others}; one that is left out has 0. */
        Map<String, Double> between(String itemId, Set<String> others);
    }

    /** {@code score} takes in the first {@code compared} items of the page, and can only fall with the rest. */
    private record Candidate(ScoredItem item, int compared, double closest, double score) {}

    /** {@code dial} is from 0, which ignores likeness, to 1. */
    public VariedPage(ScoreScale scale, Quotas quotas, double dial, Likeness likeness) {
        this.scale = scale;
        this.quotas = quotas;
        this.dial = dial;
        this.likeness = likeness;
    }

    /** Call it once. The page is short if the quotas have no room for what is left. */
    public List<ScoredItem> fill(ItemSource source, int limit, Predicate<String> eligible) {
        int batch = dial == 0 ? 2 * limit : Math.max(LEAST_POOL, POOL_PER_PLACE * limit);
        boolean more = true;
        while (more && page.size() < limit) {
            List<ScoredItem> pool =
                    source.top(batch, id -> !seen.contains(id) && eligible.test(id) && quotas.haveRoomFor(id));
            chooseFrom(pool, limit);
            more = pool.size() == batch;
            batch *= 2;
        }
        return page;
    }

    /** Whether an eligible item that was looked at has been left for a later page. */
    public boolean hasLeftAny() {
        return seen.size() > page.size();
    }

    private void chooseFrom(List<ScoredItem> pool, int limit) {
        Set<String> ids = pool.stream().map(ScoredItem::itemId).collect(Collectors.toSet());
        seen.addAll(ids);
        Map<String, Map<String, Double>> rows = new HashMap<>();
        PriorityQueue<Candidate> queue = new PriorityQueue<>(BEST_FIRST);
        pool.forEach(item -> queue.add(new Candidate(item, 0, 0, item.score())));
        while (page.size() < limit && !queue.isEmpty()) {
            Candidate next = queue.remove();
            String itemId = next.item().itemId();
            if (!quotas.haveRoomFor(itemId)) {
                continue;
            }
            if (dial == 0 || next.compared() == page.size()) {
                page.add(next.item().at(next.score()));
                quotas.count(itemId);
                continue;
            }
            double closest = next.closest();
            for (ScoredItem above : page.subList(next.compared(), page.size())) {
                Map<String, Double> row = rows.computeIfAbsent(above.itemId(), id -> likeness.between(id, ids));
                closest = Math.max(closest, row.getOrDefault(itemId, 0.0));
            }
            // The square spares items that are only of the same kind.
            double score = scale.lifted(next.item().score(), -FULL_PENALTY * dial * closest * closest);
            queue.add(new Candidate(next.item(), page.size(), closest, score));
        }
    }
}
