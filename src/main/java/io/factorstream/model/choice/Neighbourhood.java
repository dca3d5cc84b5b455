package io.factorstream.model.choice;

import io.factorstream.model.activity.ItemActivity;
import io.factorstream.model.activity.NeighbourRules;
import io.factorstream.model.linalg.SparseRows;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;

/** The items that a history leads to through the tables, each with a few sums. Not thread-safe. */
final class Neighbourhood {
    private final LiveChoices items;
    private final int width;
    /** Open addressing: one more than an item's slot, or zero. */
    private int[] places;

    /** Entry zero holds the item being added, which ends its search at an empty place. */
    private int[] numbers;

    private float[] sums;
    private int size;

    /** Hears of one entry of an item's row. */
    interface Visitor {
        void visit(int neighbour, float value);
    }

    Neighbourhood(LiveChoices items, int width, int expected) {
        this.items = items;
        this.width = width;
        this.numbers = new int[Math.min(expected, items.size()) + 2];
        this.places = new int[placesFor(numbers.length)];
        this.sums = new float[numbers.length * width];
    }

    /** Visits the item's row of a table, and the links that stand in for entries until the next sweep. */
    static void forEachNeighbour(LiveChoices items, boolean near, int item, Visitor visitor) {
        if (item < items.table.size()) {
            SparseRows rows = items.table.rows(near, item);
            int row = items.table.rowOf(item);
            for (int entry = rows.starts()[row]; entry < rows.starts()[row + 1]; entry++) {
                visitor.visit(rows.items()[entry], rows.value(entry));
            }
        }
        forEachLink(items, near, item, visitor);
    }

    private static void forEachLink(LiveChoices items, boolean near, int item, Visitor visitor) {
        for (LiveChoices.Backlink back : items.backlinks(item)) {
            visitLink(
                    items,
                    item,
                    back.item(),
                    near ? back.link().near() : back.link().together(),
                    visitor);
        }
        LiveChoices.Changed live = items.changed(item);
        for (int n = 0; live != null && n < live.linked().length; n++) {
            ItemActivity.Link link = live.activity().links().get(n);
            visitLink(
                    items,
                    item,
                    live.linked()[n],
                    near ? NeighbourRules.BACKWARD * link.near() : link.together(),
                    visitor);
        }
    }

    /** One entry of a table. An item's own is its strongest. */
    static double entry(LiveChoices items, boolean near, int item, int other) {
        double[] found = new double[1];
        forEachNeighbour(items, near, item, (neighbour, value) -> {
            if (item == other) {
                found[0] = Math.max(found[0], value);
            } else if (neighbour == other) {
                found[0] += value;
            }
        });
        return found[0];
    }

    private static void visitLink(LiveChoices items, int item, int other, double count, Visitor visitor) {
        if (count > 0) {
            visitor.visit(other, (float)
                    (count / NeighbourRules.damping(items.takers(item)) / NeighbourRules.damping(items.takers(other))));
        }
    }

    /** Adds the item's row to the sums from {@code first} on, each at its own weight. */
    void addRow(boolean near, int item, int first, float... weights) {
        float strongest = 0;
        if (item < items.table.size()) {
            // Most of a list's time goes here, so this spares each entry a call.
            SparseRows rows = items.table.rows(near, item);
            int from = rows.starts()[items.table.rowOf(item)];
            int to = rows.starts()[items.table.rowOf(item) + 1];
            for (int entry = from; entry < to; entry++) {
                add(rows.items()[entry], rows.value(entry), first, weights);
            }
            strongest = from < to ? rows.value(from) : 0;
        }
        forEachLink(items, near, item, (neighbour, value) -> add(neighbour, value, first, weights));
        // An item is as close to itself as to any other, for lists that let it be taken again.
        add(item, strongest, first, weights);
    }

    /** Whether an item is new here is a coin's toss, so this does without a branch on it. */
    private void add(int neighbour, float value, int first, float[] weights) {
        if (size + 1 == numbers.length) {
            grow();
        }
        numbers[0] = neighbour;
        int place = home(neighbour);
        while (numbers[places[place]] != neighbour) {
            place = after(place);
        }
        int isNew = (places[place] - 1) >> 31;
        size -= isNew;
        int entry = places[place] | (size & isNew);
        places[place] = entry;
        numbers[entry] = neighbour;
        for (int n = 0, at = entry * width + first; n < weights.length; n++) {
            sums[at + n] += weights[n] * value;
        }
    }

    private void grow() {
        numbers = Arrays.copyOf(numbers, 2 * numbers.length);
        sums = Arrays.copyOf(sums, numbers.length * width);
        places = new int[placesFor(numbers.length)];
        for (int entry = 1; entry <= size; entry++) {
            places[placeOf(numbers[entry])] = entry;
        }
    }

    private static int placesFor(int entries) {
        return HashCommon.nextPowerOfTwo(3 * entries);
    }

    /** An odd factor spreads the numbers out, and still gives each its own place where there is room for all. */
    private int home(int item) {
        return item * 0x9E3779B1 & (places.length - 1);
    }

    private int after(int place) {
        return (place + 1) & (places.length - 1);
    }

    private int placeOf(int item) {
        int place = home(item);
        while (places[place] > 0 && numbers[places[place]] != item) {
            place = after(place);
        }
        return place;
    }

    int size() {
        return size;
    }

    /** Negative if the item is no neighbour. */
    int slotOf(int item) {
        return places[placeOf(item)] - 1;
    }

    int itemAt(int slot) {
        return numbers[slot + 1];
    }

    float sum(int slot, int which) {
        return sums[(slot + 1) * width + which];
    }
}
