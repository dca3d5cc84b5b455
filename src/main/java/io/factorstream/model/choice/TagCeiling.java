package io.factorstream.model.choice;

import it.unimi.dsi.fastutil.ints.IntIterator;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;

/** At least what an item's tags add to its score, and much quicker to find. */
final class TagCeiling {
    private static final int SLOTS = 1 << 11;

    /** The most that they add to any item. */
    final double most;

    private final ChoiceTable table;
    /** Tags share a slot, which holds the highest of their parts. */
    private final float[] parts = new float[SLOTS];

    TagCeiling(ChoiceTable table, TagVector first, double firstWeight, TagVector second, double secondWeight) {
        this.table = table;
        IntSet tags = new IntOpenHashSet(first.tags());
        tags.addAll(second.tags());
        double squares = 0;
        for (IntIterator each = tags.iterator(); each.hasNext(); ) {
            int tag = each.nextInt();
            double part = firstWeight * first.weightOf(tag) + secondWeight * second.weightOf(tag);
            if (part > 0) {
                squares += Math.pow(part / table.rarity(tag), 2);
                parts[slotOf(tag)] = Math.max(parts[slotOf(tag)], (float) part);
            }
        }
        this.most = Math.sqrt(squares);
    }

    private static int slotOf(int tag) {
        return (tag ^ tag >>> 16) & (SLOTS - 1);
    }

    /** For an item that is described as in its version. */
    float of(int item) {
        float sum = 0;
        for (int n = table.tagStarts[item]; n < table.tagStarts[item + 1]; n++) {
            sum += parts[slotOf(table.tags[n])];
        }
        return sum * table.tagScales[item];
    }
}
