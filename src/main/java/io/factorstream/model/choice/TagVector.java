package io.factorstream.model.choice;

import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import it.unimi.dsi.fastutil.ints.Int2DoubleOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntSet;
import org.jspecify.annotations.Nullable;

/** A weighted sum of items' tags, in which rare tags count most. */
final class TagVector {
    private final LiveChoices items;
    private final ChoiceTable table;
    /** Once normalised, each holds its rarity a second time, which spares a look-up for every item compared. */
    private final Int2DoubleOpenHashMap weights = new Int2DoubleOpenHashMap(4);

    TagVector(LiveChoices items) {
        this.items = items;
        this.table = items.table;
    }

    void add(int item, float weight) {
        LiveChoices.Changed live = items.changed(item);
        float scale = weight * (live == null ? table.tagScales[item] : live.tagScale());
        int[] tags = live == null ? table.tags : live.tags();
        int to = live == null ? table.tagStarts[item + 1] : tags.length;
        for (int n = live == null ? table.tagStarts[item] : 0; n < to && scale > 0; n++) {
            weights.addTo(tags[n], scale);
        }
    }

    void normalise() {
        double squares = 0;
        for (Int2DoubleMap.Entry tag : weights.int2DoubleEntrySet()) {
            double rarity = table.rarity(tag.getIntKey());
            squares += Math.pow(tag.getDoubleValue() * rarity, 2);
            tag.setValue(tag.getDoubleValue() * rarity * rarity);
        }
        for (Int2DoubleMap.Entry tag : weights.int2DoubleEntrySet()) {
            tag.setValue(tag.getDoubleValue() / Math.sqrt(squares));
        }
    }

    boolean isEmpty() {
        return weights.isEmpty();
    }

    IntSet tags() {
        return weights.keySet();
    }

    /** One tag's part in a cosine, up to the item's own scale. */
    double weightOf(int tag) {
        return weights.get(tag);
    }

    double cosine(int item, LiveChoices.@Nullable Changed live) {
        if (weights.isEmpty()) {
            return 0;
        }
        int[] tags = live == null ? table.tags : live.tags();
        int to = live == null ? table.tagStarts[item + 1] : tags.length;
        double sum = 0;
        for (int n = live == null ? table.tagStarts[item] : 0; n < to; n++) {
            sum += weights.get(tags[n]);
        }
        return sum * (live == null ? table.tagScales[item] : live.tagScale());
    }
}
