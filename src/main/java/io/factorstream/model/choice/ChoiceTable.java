package io.factorstream.model.choice;

import io.factorstream.model.IdIndex;
import io.factorstream.model.linalg.SparseRows;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A version's items by number: their patterns, their tags and their neighbours. It never changes. */
public final class ChoiceTable {
    public static final int PATTERN_WIDTH = 16;
    /** An item has two patterns, one after the other: its taste and its audience. */
    public static final int BOTH_WIDTH = 2 * PATTERN_WIDTH;

    private static final double MOST_SOLITUDE = 3;

    /** The tastes, of unit length or all zero. */
    final float[] patterns;
    /** Scaled so that the item of a typical pick has one of unit length. */
    final float[] audiences;
    /** The longest of those in each block. */
    final float[] blockReaches;

    final int[] tagStarts;
    final int[] tags;
    /** One over the length of each item's vector of tags. */
    final float[] tagScales;

    /** How few strong neighbours each item has, where 1 is usual. */
    private final float[] solitudes;

    final double meanTogether;
    final double meanNear;

    private final IdIndex ids = new IdIndex();
    private final SparseRows[] together;
    private final SparseRows[] near;
    private final int[] partOf;
    private final int[] rowOf;
    /** Rarity is among these, so that a flood of unknown ids does not change it. */
    private final long described;

    private final Int2IntOpenHashMap itemsWithTag = new Int2IntOpenHashMap();

    /** The parts hold each number from zero up exactly once. */
    ChoiceTable(List<ChoicePart> parts) {
        int size = parts.stream().mapToInt(part -> part.numbers().length).sum();
        this.together = parts.stream().map(ChoicePart::together).toArray(SparseRows[]::new);
        this.near = parts.stream().map(ChoicePart::near).toArray(SparseRows[]::new);
        this.partOf = new int[size];
        this.rowOf = new int[size];
        for (int part = 0; part < parts.size(); part++) {
            int[] numbers = parts.get(part).numbers();
            for (int row = 0; row < numbers.length; row++) {
                partOf[numbers[row]] = part;
                rowOf[numbers[row]] = row;
            }
        }
        this.patterns = new float[Math.multiplyExact(size, PATTERN_WIDTH)];
        this.audiences = new float[patterns.length];
        this.blockReaches = new float[1 + (size >> Crowd.BLOCK_BITS)];
        this.tagStarts = new int[size + 1];
        this.tags = new int[parts.stream().mapToInt(part -> part.tags().length).sum()];
        for (int item = 0; item < size; item++) {
            copy(parts.get(partOf[item]), rowOf[item], item);
        }
        scaleAudiences(parts);
        Arrays.stream(tags).forEach(tag -> itemsWithTag.addTo(tag, 1));
        this.described = IntStream.range(0, size)
                .filter(item -> tagStarts[item + 1] > tagStarts[item])
                .count();
        this.tagScales = new float[size];
        for (int item = 0; item < size; item++) {
            tagScales[item] = tagScale(tags, tagStarts[item], tagStarts[item + 1]);
        }
        this.meanTogether = mean(together);
        this.meanNear = mean(near);
        this.solitudes = solitudes();
    }

    private float[] solitudes() {
        double[] sums = new double[size()];
        for (int item = 0; item < sums.length; item++) {
            SparseRows rows = rows(false, item);
            for (int entry = rows.starts()[rowOf[item]]; entry < rows.starts()[rowOf[item] + 1]; entry++) {
                sums[item] += rows.value(entry);
            }
        }
        double usual = Arrays.stream(sums).filter(sum -> sum > 0).average().orElse(0);
        float[] found = new float[sums.length];
        for (int item = 0; item < sums.length; item++) {
            found[item] = sums[item] == 0 ? 1 : (float) Math.min(MOST_SOLITUDE, usual / (sums[item] + 0.1 * usual));
        }
        return found;
    }

    /** Some items are close to very many others, so that being close to a history says less of them. */
    float solitude(int item) {
        return item < solitudes.length ? solitudes[item] : 1;
    }

    private void copy(ChoicePart part, int row, int item) {
        ids.intern(part.ids().get(row));
        float[] pattern = Arrays.copyOfRange(part.patterns(), row * BOTH_WIDTH, row * BOTH_WIDTH + PATTERN_WIDTH);
        System.arraycopy(
                part.patterns(), row * BOTH_WIDTH + PATTERN_WIDTH, audiences, item * PATTERN_WIDTH, PATTERN_WIDTH);
        System.arraycopy(Patterns.normalised(pattern), 0, patterns, item * PATTERN_WIDTH, PATTERN_WIDTH);
        int count = part.tagStarts()[row + 1] - part.tagStarts()[row];
        System.arraycopy(part.tags(), part.tagStarts()[row], tags, tagStarts[item], count);
        tagStarts[item + 1] = tagStarts[item] + count;
    }

    private void scaleAudiences(List<ChoicePart> parts) {
        double picks = 0;
        double sum = 0;
        for (int item = 0; item < size(); item++) {
            double takers = parts.get(partOf[item]).takers()[rowOf[item]];
            picks += takers;
            sum += takers * reach(item);
        }
        for (int at = 0; at < audiences.length && sum > 0; at++) {
            audiences[at] = (float) (audiences[at] * picks / sum);
        }
        for (int item = 0; item < size(); item++) {
            blockReaches[item >> Crowd.BLOCK_BITS] = Math.max(blockReaches[item >> Crowd.BLOCK_BITS], reach(item));
        }
    }

    private float reach(int item) {
        float[] audience = Arrays.copyOfRange(audiences, item * PATTERN_WIDTH, (item + 1) * PATTERN_WIDTH);
        return (float) Math.sqrt(Patterns.dot(audience, audience, 0));
    }

    /** A table without entries gives about what a small one would, for the links that arrive before a sweep. */
    private static double mean(SparseRows[] rows) {
        double sum = 0.01;
        long count = 1;
        for (SparseRows part : rows) {
            for (int entry = 0; entry < part.items().length; entry++) {
                sum += part.value(entry);
            }
            count += part.items().length;
        }
        return sum / count;
    }

    /** The rarer a tag, the more it says. One that no other item shares says nothing of the catalogue. */
    double rarity(int tag) {
        int items = itemsWithTag.get(tag);
        if (itemsWithTag.isEmpty()) {
            return 1;
        }
        return items < 2 ? 0 : Math.log((described + 1.0) / items);
    }

    float tagScale(int[] keys, int from, int to) {
        double squares = 0;
        for (int n = from; n < to; n++) {
            squares += Math.pow(rarity(keys[n]), 2);
        }
        return squares == 0 ? 0 : (float) (1 / Math.sqrt(squares));
    }

    public int size() {
        return ids.size();
    }

    /** Negative if the version does not hold the item. */
    public int numberOf(String itemId) {
        return ids.find(itemId);
    }

    public String idOf(int item) {
        return ids.id(item);
    }

    /** The rows among which the item's is number {@link #rowOf}. */
    SparseRows rows(boolean ofNear, int item) {
        return (ofNear ? near : together)[partOf[item]];
    }

    int rowOf(int item) {
        return rowOf[item];
    }
}
