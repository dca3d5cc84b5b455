package io.factorstream.model.choice;

import io.factorstream.model.activity.NeighbourRules;
import io.factorstream.model.linalg.QuickLog;
import io.factorstream.model.linalg.Smallest;
import io.factorstream.model.picks.History;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A history in the forms that items are compared with: pattern vectors, tags and neighbours. Not thread-safe. */
public final class Profile {
    private static final int WIDTH = ChoiceTable.PATTERN_WIDTH;

    // A history is weighted three ways, by what each step back keeps.
    static final int ALL = 0;
    static final int SLOW = 1;
    static final int FAST = 2;
    /** All of it, with rarely taken items counting more, as they say more of a person. */
    static final int RARE = 3;

    private static final double[] KEPT = {1, 0.9, 0.4};
    private static final int SLOW_PICKS = 50;

    // A neighbour's sums. The first three are from the table of items taken together, by those weightings.
    static final int NEAR_SLOW = 3;
    static final int NEAR_FAST = 4;
    static final int ONWARD = 5;
    static final int DISLIKED = 6;
    private static final int ONWARD_FROM = 64;

    // A sum starts to tell at this share of its table's mean entry, and in its strong form at so many times that.
    private static final double TOGETHER_FLOOR = 0.01;
    private static final double NEAR_FLOOR = 0.1;
    static final double STRONG = 20;
    private static final double AUDIENCE_FLOOR = 0.2;

    // What a likeness to the disliked items takes off a score, in each of three ways.
    private static final double TASTE_AVERSION = 2;
    private static final double ATTRIBUTES_AVERSION = 3;
    private static final double TOGETHER_AVERSION = 0.3;
    private static final double STRONGEST_DISLIKE = 2;

    /** The liked items that the model knows, newest first, and their shares under each weighting. */
    final int[] liked;

    final float[][] shares;
    final float[] taste = new float[WIDTH];
    final float[] recentTaste = new float[WIDTH];
    final float[] audience = new float[WIDTH];
    final Neighbourhood neighbours;
    final TagVector tags;
    final TagVector recentTags;

    private final LiveChoices items;
    private final Trends trends;
    private final double[] mix;
    private final double[] scales;
    private final float[] distaste = new float[WIDTH];
    private final TagVector dislikedTags;
    private final double dislike;
    private final int slowPicks;

    public Profile(LiveChoices items, History history) {
        this(items, history, items.trends().now());
    }

    /** {@code time} is when the list is wanted. */
    public Profile(LiveChoices items, History history, long time) {
        this.items = items;
        this.trends = items.trends();
        this.mix = SignalWeights.mix(history, time, items.model().parameters());
        // At rest, an old pick says as much as a recent one.
        boolean flat = isIn(SignalWeights.Situation.AT_REST);
        this.slowPicks = flat ? History.MOST_LIKES : SLOW_PICKS;
        List<History.Entry> likes = known(history.likes());
        List<History.Entry> dislikes = known(history.dislikes());
        this.liked =
                likes.stream().mapToInt(entry -> items.numberOf(entry.itemId())).toArray();
        this.shares = new float[][] {
            shares(likes, KEPT[ALL], likes.size()),
            shares(likes, flat ? 1 : KEPT[SLOW], slowPicks),
            shares(likes, KEPT[FAST], SLOW_PICKS),
            rareShares(likes)
        };
        this.neighbours = new Neighbourhood(items);
        this.tags = new TagVector(items);
        this.recentTags = new TagVector(items);
        this.dislikedTags = new TagVector(items);
        for (int n = 0; n < liked.length; n++) {
            addLike(n);
        }
        neighbours.addUp();
        addOnward();
        float[] against = shares(dislikes, 1, dislikes.size());
        for (int n = 0; n < against.length; n++) {
            int item = items.numberOf(dislikes.get(n).itemId());
            addPattern(distaste, against[n], item);
            dislikedTags.add(item, against[n]);
            neighbours.gather(false, item, DISLIKED, against[n]);
        }
        neighbours.addUp();
        this.dislike = Math.min(
                STRONGEST_DISLIKE,
                -dislikes.stream().mapToDouble(History.Entry::weight).average().orElse(0));
        Stream.of(taste, recentTaste, audience, distaste).forEach(Patterns::normalised);
        Stream.of(tags, recentTags, dislikedTags).forEach(TagVector::normalise);
        double together = 1 / (TOGETHER_FLOOR * items.table.meanTogether);
        double near = 1 / (NEAR_FLOOR * items.table.meanNear);
        this.scales = new double[] {together, together, together, near, near, together, together};
    }

    private List<History.Entry> known(List<History.Entry> entries) {
        return entries.stream()
                .filter(entry -> items.numberOf(entry.itemId()) >= 0)
                .toList();
    }

    private static float[] shares(List<History.Entry> entries, double kept, int most) {
        float[] shares = new float[entries.size()];
        double left = 1;
        for (int n = 0; n < Math.min(most, shares.length); n++, left *= kept) {
            shares[n] =
                    left < 1e-6 ? 0 : (float) (left * Math.abs(entries.get(n).weight()));
        }
        return summingToOne(shares);
    }

    private float[] rareShares(List<History.Entry> likes) {
        float[] rare = new float[liked.length];
        for (int n = 0; n < rare.length; n++) {
            rare[n] = (float) (likes.get(n).weight() / NeighbourRules.damping(items.takers(liked[n])));
        }
        return summingToOne(rare);
    }

    private static float[] summingToOne(float[] shares) {
        double total = 0;
        for (float share : shares) {
            total += share;
        }
        for (int n = 0; n < shares.length; n++) {
            shares[n] = (float) (shares[n] / total);
        }
        return shares;
    }

    private void addLike(int n) {
        int item = liked[n];
        addPattern(taste, shares[ALL][n], item);
        if (item < items.table.size()) {
            Patterns.add(audience, shares[ALL][n], items.table.audiences, item * WIDTH);
        }
        addPattern(recentTaste, shares[FAST][n], item);
        if (n < slowPicks) {
            neighbours.gather(false, item, ALL, shares[RARE][n], shares[SLOW][n], shares[FAST][n]);
            neighbours.gather(true, item, NEAR_SLOW, shares[SLOW][n], shares[FAST][n]);
            tags.add(item, shares[SLOW][n]);
            recentTags.add(item, shares[FAST][n]);
        } else {
            neighbours.gather(false, item, ALL, shares[RARE][n]);
        }
    }

    /** In sparse data few items are direct neighbours, so the strongest of those lead on to their own. */
    private void addOnward() {
        int[] all = neighbours.items();
        long[] strongest = new long[all.length];
        for (int n = 0; n < all.length; n++) {
            // The bits of a float that is not negative sort as it does.
            strongest[n] = (long) ~Float.floatToRawIntBits(lead(neighbours.slotOf(all[n]))) << Integer.SIZE | all[n];
        }
        for (int own : liked) {
            strongest[Arrays.binarySearch(all, own)] = Long.MAX_VALUE;
        }
        int others = Math.max(0, strongest.length - liked.length);
        int[] chosen = Smallest.of(strongest, strongest.length, Math.min(others, ONWARD_FROM));
        double total = Arrays.stream(chosen)
                .mapToDouble(item -> lead(neighbours.slotOf(item)))
                .sum();
        for (int item : chosen) {
            if (total > 0) {
                neighbours.gather(false, item, ONWARD, (float) (lead(neighbours.slotOf(item)) / total));
            }
        }
    }

    private float lead(int slot) {
        return neighbours.sum(slot, ALL) + neighbours.sum(slot, SLOW);
    }

    private void addPattern(float[] sum, double weight, int item) {
        Patterns.add(sum, weight, items.pattern(item), 0);
    }

    /** How much of each row of the {@link SignalWeights} applies. */
    public double[] mix() {
        return mix;
    }

    public boolean isIn(SignalWeights.Situation situation) {
        return mix[1 + situation.ordinal()] > 0;
    }

    Trends trends() {
        return trends;
    }

    public int neighbourCount() {
        return neighbours.size();
    }

    public int neighbour(int position) {
        return neighbours.found(position);
    }

    public boolean isNeighbour(int item) {
        return neighbours.slotOf(item) >= 0;
    }

    /** Writes every signal of the item. */
    public void fill(int item, double[] signals) {
        LiveChoices.Changed live = items.changed(item);
        trends.fill(item, live, signals);
        signals[Signal.TASTE.ordinal()] = items.along(taste, item);
        signals[Signal.RECENT_TASTE.ordinal()] = items.along(recentTaste, item);
        signals[Signal.AUDIENCE.ordinal()] =
                item < items.table.size() ? audience(Patterns.dot(audience, items.table.audiences, item * WIDTH)) : 0;
        signals[Signal.ATTRIBUTES.ordinal()] = tags.cosine(item, live);
        signals[Signal.RECENT_ATTRIBUTES.ordinal()] = recentTags.cosine(item, live);
        fillFromTables(item, signals);
    }

    /** Each of a neighbour's sums makes two signals: one that tells early, and one that tells only when it is large. */
    private void fillFromTables(int item, double[] signals) {
        int slot = neighbours.slotOf(item);
        for (int which = 0, at = Signal.TOGETHER.ordinal(); which < DISLIKED; which++, at += 2) {
            double sum = slot < 0 ? 0 : scaledSum(slot, which, solitude(item));
            signals[at] = sum == 0 ? 0 : QuickLog.ofOnePlus(sum);
            signals[at + 1] = sum == 0 ? 0 : QuickLog.ofOnePlus(sum / STRONG);
        }
    }

    float solitude(int item) {
        return items.table.solitude(item);
    }

    double scaledSum(int slot, int which, float solitude) {
        double sum = scales[which] * neighbours.sum(slot, which);
        return which == ALL || which == ONWARD ? sum * solitude : sum;
    }

    /**
     * What dislikes take off a score. It counts how much more the item is like them than like the liked items, so one bad
     * film does not bury its genre for someone who loves that. It is not learned: people do take more of what they dislike.
     */
    double aversion(int item, double[] signals) {
        if (dislike == 0) {
            return 0;
        }
        LiveChoices.Changed live = items.changed(item);
        int slot = neighbours.slotOf(item);
        double together = slot < 0 ? 0 : QuickLog.ofOnePlus(scales[DISLIKED] * neighbours.sum(slot, DISLIKED));
        return dislike
                * (TASTE_AVERSION * excess(items.along(distaste, item), signals[Signal.TASTE.ordinal()])
                        + ATTRIBUTES_AVERSION
                                * excess(dislikedTags.cosine(item, live), signals[Signal.ATTRIBUTES.ordinal()])
                        + TOGETHER_AVERSION * excess(together, signals[Signal.TOGETHER.ordinal()]));
    }

    static double audience(double overlap) {
        return QuickLog.ofOnePlus(Math.max(0, overlap) / AUDIENCE_FLOOR);
    }

    private static double excess(double disliked, double liked) {
        return Math.max(0, disliked - Math.max(0, liked));
    }
}
