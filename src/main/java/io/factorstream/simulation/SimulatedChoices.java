package io.factorstream.simulation;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Who rates what. Low-numbered users are the most active; an item's popularity has nothing to do with its number. */
final class SimulatedChoices {
    private static final int ITEM_BITS = 32;

    /** What sways the choice of an item, besides its popularity. */
    enum Pull {
        NONE,
        TASTE,
        GENRE
    }

    private final SimulatedTruth truth;
    private final Pull pull;
    private final SimulatedActivity userActivity;
    private final SimulatedActivity itemActivity;
    private final int[] itemOfRank;

    SimulatedChoices(SimulatedTruth truth, Pull pull, SplittableRandom random) {
        this.truth = truth;
        this.pull = pull;
        userActivity = new SimulatedActivity(truth.userCount());
        itemActivity = new SimulatedActivity(truth.itemCount());
        itemOfRank = new int[truth.itemCount()];
        for (int item = 0; item < itemOfRank.length; item++) {
            int other = random.nextInt(item + 1);
            itemOfRank[item] = itemOfRank[other];
            itemOfRank[other] = item;
        }
    }

    static int user(long pair) {
        return (int) (pair >>> ITEM_BITS);
    }

    static int item(long pair) {
        return (int) pair;
    }

    private static long pair(int user, int item) {
        return (long) user << ITEM_BITS | item;
    }

    /** A pair that may have come before. */
    long anyPair(SplittableRandom random) {
        int user = userActivity.draw(random);
        return pair(user, drawItem(user, random));
    }

    private int drawItem(int user, SplittableRandom random) {
        while (true) {
            int item = itemOfRank[itemActivity.draw(random)];
            if (random.nextDouble() < appeal(user, item)) {
                return item;
            }
        }
    }

    private double appeal(int user, int item) {
        return switch (pull) {
            case NONE -> 0.6;
            case TASTE -> Math.max(0.1, Math.min(1, 0.6 + 0.25 * truth.taste(user, item)));
            case GENRE -> truth.hasFavouriteGenre(user, item) ? 1 : 0.04;
        };
    }

    /** Distinct pairs in random order. With two ratings for each user, or item, every one of them has at least one. */
    long[] distinctPairs(int count, SplittableRandom random) {
        int users = truth.userCount();
        int items = truth.itemCount();
        int most = (int) Math.min(items, Math.max(items / 2, 3L * count / users + 1));
        int[] counts = userActivity.apportion(count, count / 2 >= users ? 1 : 0, most);
        long assured = count / 2 >= items ? items : 0;
        long[] pairs = new long[count];
        int[] lastRater = new int[items];
        Arrays.fill(lastRater, -1);
        int next = 0;
        int nextAssured = 0;
        for (int user = 0; user < users; user++) {
            int end = next + counts[user];
            for (; nextAssured < assured * end / Math.max(1, count); nextAssured++) {
                lastRater[nextAssured] = user;
                pairs[next++] = pair(user, nextAssured);
            }
            // Drawing until a new item comes up would crawl for a user who has seen much of the catalogue.
            int[] ranked = counts[user] > items / 8 ? inOrderOfChoice(user, random) : null;
            for (int tried = 0; next < end; tried++) {
                int item = ranked == null ? drawItem(user, random) : ranked[tried];
                if (lastRater[item] != user) {
                    lastRater[item] = user;
                    pairs[next++] = pair(user, item);
                }
            }
        }
        for (int i = count - 1; i > 0; i--) {
            int other = random.nextInt(i + 1);
            long swapped = pairs[i];
            pairs[i] = pairs[other];
            pairs[other] = swapped;
        }
        return pairs;
    }

    /** Sorting by exponential waiting times is the same as drawing by weight without replacement. */
    private int[] inOrderOfChoice(int user, SplittableRandom random) {
        float[] waits = new float[itemOfRank.length];
        for (int rank = 0; rank < waits.length; rank++) {
            int item = itemOfRank[rank];
            waits[item] = (float) (random.nextExponential() / (itemActivity.weight(rank) * appeal(user, item)));
        }
        int[] order = itemOfRank.clone();
        IntArrays.mergeSort(order, (a, b) -> Float.compare(waits[a], waits[b]));
        return order;
    }
}
