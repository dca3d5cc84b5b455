package io.factorstream.model.choice;

import io.factorstream.model.linalg.SparseRows;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Some of a version's items, column by column, small enough for one record.
 *
 * @param numbers each item's place in the version, where the most taken come first
 * @param trends two for each item, at the version's clock
 * @param patterns {@link ChoiceTable#BOTH_WIDTH} for each item
 * @param tagStarts an item's tags are from its own start up to the next item's
 * @param together the items that the same users take
 * @param near the items that they take just after this one, or just before
 */
public record ChoicePart(
        int[] numbers,
        List<String> ids,
        int[] takers,
        float[] trends,
        float[] patterns,
        int[] tagStarts,
        int[] tags,
        SparseRows together,
        SparseRows near) {
    public boolean isFinite() {
        return Stream.of(trends, patterns)
                .allMatch(all -> IntStream.range(0, all.length).allMatch(n -> Float.isFinite(all[n])));
    }
}
