package io.factorstream.model.choice;

import io.factorstream.model.activity.ItemActivity;
import io.factorstream.model.activity.NeighbourRules;
import io.factorstream.model.linalg.Slots;
import io.factorstream.model.linalg.SparseRows;
import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;

/**
 * The items that a history leads to through the tables, each with a few sums. Rows are gathered and then
 * added up together, once it is known which items they hold. Not thread-safe.
 */
final class Neighbourhood {
    /** The sums of an item. */
    private static final int WIDTH = 7;

    private static final SparseRows NO_ROWS = new SparseRows(new int[2], new int[0], new char[0]);

    private final LiveChoices items;
    private final Slots slots = new Slots();
    private final List<Row> gathered = new ArrayList<>();
    /** The gathered rows' entries that no table holds. */
    private final IntArrayList looseItems = new IntArrayList();

    private final FloatArrayList looseValues = new FloatArrayList();
    private int[] numbers = {};
    /** An array for each kind of sum, empty until it is used. One for all would be so large that G1 collects it dearly. */
    private final float[][] sums = new float[WIDTH][0];

    /** Hears of one entry of an item's row. */
    interface Visitor {
        void visit(int neighbour, float value);
    }

    /** A table's entries from one position to another, and the loose ones up to {@code looseEnd}. */
    private record Row(SparseRows table, int from, int to, int looseEnd, int first, float[] weights) {}

    Neighbourhood(LiveChoices items) {
        this.items = items;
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

    /** Gathers the item's row for the sums from {@code first} on, each at its own weight. There are one to three. */
    void gather(boolean near, int item, int first, float... weights) {
        boolean fitted = item < items.table.size();
        SparseRows table = fitted ? items.table.rows(near, item) : NO_ROWS;
        int row = fitted ? items.table.rowOf(item) : 0;
        int from = table.starts()[row];
        int to = table.starts()[row + 1];
        forEachLink(items, near, item, this::addLoose);
        // An item is as close to itself as to any other, for lists that let it be taken again.
        addLoose(item, from < to ? table.value(from) : 0);
        gathered.add(new Row(table, from, to, looseItems.size(), first, weights));
    }

    private void addLoose(int item, float value) {
        looseItems.add(item);
        looseValues.add(value);
    }

    /** Adds the gathered rows to the sums. Items may get other slots. */
    void addUp() {
        if (gathered.isEmpty()) {
            return;
        }
        makeSlots();
        int loose = 0;
        for (Row row : gathered) {
            addFromTable(row);
            for (; loose < row.looseEnd(); loose++) {
                int slot = slots.slotOf(looseItems.getInt(loose));
                for (int n = 0; n < row.weights().length; n++) {
                    sums[row.first() + n][slot] += row.weights()[n] * looseValues.getFloat(loose);
                }
            }
        }
        gathered.clear();
        looseItems.clear();
        looseValues.clear();
    }

    private void makeSlots() {
        int entries = looseItems.size();
        for (Row row : gathered) {
            entries += row.to() - row.from();
        }
        slots.reserve(entries, items.size());
        int loose = 0;
        for (Row row : gathered) {
            slots.add(row.table().items(), row.from(), row.to());
            slots.add(looseItems.elements(), loose, row.looseEnd());
            loose = row.looseEnd();
        }
        int[] all = slots.assign();
        for (int which = 0; which < WIDTH; which++) {
            if (sums[which].length > 0 && sums[which].length < slots.capacity()) {
                sums[which] = moved(sums[which]);
            }
        }
        numbers = all;
    }

    private float[] moved(float[] before) {
        float[] after = new float[slots.capacity()];
        for (int place = 0; place < numbers.length; place++) {
            after[slots.slotOf(numbers[place])] = before[slots.isDirect() ? numbers[place] : place];
        }
        return after;
    }

    /** Most of a list's time goes here, and an inner loop over so few weights would double it. */
    private void addFromTable(Row row) {
        for (int n = 0; n < row.weights().length; n++) {
            if (sums[row.first() + n].length == 0) {
                sums[row.first() + n] = new float[slots.capacity()];
            }
        }
        SparseRows table = row.table();
        int last = row.weights().length - 1;
        float[] first = sums[row.first()];
        float toFirst = row.weights()[0];
        if (last == 0) {
            for (int entry = row.from(); entry < row.to(); entry++) {
                first[slots.slotOf(table.items()[entry])] += toFirst * table.value(entry);
            }
            return;
        }
        float[] second = sums[row.first() + 1];
        float[] third = sums[row.first() + last];
        float toSecond = row.weights()[1];
        float toThird = last > 1 ? row.weights()[2] : 0;
        for (int entry = row.from(); entry < row.to(); entry++) {
            int slot = slots.slotOf(table.items()[entry]);
            float value = table.value(entry);
            first[slot] += toFirst * value;
            second[slot] += toSecond * value;
            if (toThird != 0) {
                third[slot] += toThird * value;
            }
        }
    }

    int size() {
        return numbers.length;
    }

    /** Negative if the item is no neighbour. */
    int slotOf(int item) {
        return slots.contains(item) ? slots.slotOf(item) : -1;
    }

    /** The most taken first. Leave it as it is. */
    int[] items() {
        return numbers;
    }

    /** The neighbours in the order in which the history led to them. */
    int found(int position) {
        return slots.added(position);
    }

    float sum(int slot, int which) {
        return slot < sums[which].length ? sums[which][slot] : 0;
    }
}
