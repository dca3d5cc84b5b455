package io.factorstream.model.activity;

import io.factorstream.model.picks.History;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Who has taken an item since a version was fitted, as sums of bounded size. It names no user.
 *
 * @param takers how many more users hold it than in the version
 * @param lost what takers who have left or come again had added to the version's trends
 * @param newest the latest taker's time, or {@link #NEVER}. It is held apart, so that one wrong clock ages no others
 * @param othersAt the latest time of the other takers, or {@link #NEVER}
 * @param others their count at that time, decayed at each half-life
 * @param links what its first takers had taken, the strongest first
 */
public record ItemActivity(int takers, double[] lost, long newest, long othersAt, double[] others, List<Link> links) {
    public static final long NEVER = -1;
    public static final ItemActivity NONE =
            new ItemActivity(0, new double[HalfLives.COUNT], NEVER, NEVER, new double[HalfLives.COUNT], List.of());

    /** With this many takers an item has neighbours of its own in a version, or enough links to stand in for them. */
    public static final int YOUNG = 30;

    private static final int MOST_LINKS = 60;
    private static final int LINKS_PER_TAKER = 30;

    /** What the two tables would hold for this item and another, before they are scaled by popularity. */
    public record Link(String itemId, float together, float near) {
        private Link plus(Link other) {
            return new Link(itemId, together + other.together, near + other.near);
        }
    }

    /** What a user who has this history adds by taking a young item next. */
    public static List<Link> linksOf(History history, String itemId) {
        List<Link> links = new ArrayList<>();
        float share = (float) NeighbourRules.pairShare(
                Math.min(NeighbourRules.RUN, history.likes().size() + 1));
        for (History.Entry entry : history.likes()) {
            if (links.size() < LINKS_PER_TAKER && !entry.itemId().equals(itemId)) {
                links.add(new Link(
                        entry.itemId(), share, links.size() < NeighbourRules.STEPS ? 1f / (links.size() + 1) : 0));
            }
        }
        return links;
    }

    ItemActivity withTaker(long time, HalfLives halfLives) {
        long folded = Math.min(time, newest);
        long at = Math.max(othersAt, folded);
        double[] sums = new double[HalfLives.COUNT];
        for (int h = 0; h < sums.length && folded != NEVER; h++) {
            sums[h] = others[h] * halfLives.left(h, othersAt, at) + halfLives.left(h, folded, at);
        }
        return new ItemActivity(takers + 1, lost, Math.max(time, newest), at, folded == NEVER ? others : sums, links);
    }

    /** Undoes {@link #withTaker}. */
    ItemActivity withoutTaker(long time, HalfLives halfLives) {
        if (time == newest) {
            return new ItemActivity(takers - 1, lost, NEVER, othersAt, others, links);
        }
        double[] sums = new double[HalfLives.COUNT];
        Arrays.setAll(sums, h -> Math.max(0, others[h] - halfLives.left(h, time, othersAt)));
        return new ItemActivity(takers - 1, lost, newest, othersAt, sums, links);
    }

    /** Takes out a taker whom the version holds. {@code clock} is the version's. */
    ItemActivity withoutFittedTaker(long time, HalfLives halfLives, long clock) {
        double[] sums = new double[HalfLives.COUNT];
        Arrays.setAll(sums, h -> lost[h] + halfLives.left(h, time, clock));
        return new ItemActivity(takers - 1, sums, newest, othersAt, others, links);
    }

    ItemActivity withLinks(List<Link> more) {
        Map<String, Link> all = new HashMap<>();
        Stream.concat(links.stream(), more.stream()).forEach(link -> all.merge(link.itemId(), link, Link::plus));
        List<Link> kept = all.values().stream()
                .sorted(Comparator.comparingDouble((Link link) -> -link.together() - link.near() / NeighbourRules.RUN)
                        .thenComparing(Link::itemId))
                .limit(MOST_LINKS)
                .toList();
        return new ItemActivity(takers, lost, newest, othersAt, others, kept);
    }

    /** The new takers, decayed to this time. */
    public double trend(int which, HalfLives halfLives, long now) {
        double ofOthers = others[which] == 0 ? 0 : others[which] * halfLives.left(which, othersAt, now);
        return ofOthers + (newest == NEVER ? 0 : halfLives.left(which, newest, now));
    }

    public boolean isEmpty() {
        return isSameAs(NONE);
    }

    public boolean isSameAs(ItemActivity other) {
        return takers == other.takers
                && newest == other.newest
                && othersAt == other.othersAt
                && Arrays.equals(lost, other.lost)
                && Arrays.equals(others, other.others)
                && links.equals(other.links);
    }
}
