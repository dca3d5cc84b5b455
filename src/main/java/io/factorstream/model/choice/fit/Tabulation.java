package io.factorstream.model.choice.fit;

import io.factorstream.model.activity.HalfLives;
import io.factorstream.model.activity.NeighbourRules;
import io.factorstream.model.choice.ChoicePart;
import io.factorstream.model.choice.ChoiceTable;
import io.factorstream.model.choice.fit.ChoiceMessages.Plan;
import io.factorstream.model.choice.fit.ChoiceMessages.Runs;
import io.factorstream.model.choice.fit.ChoiceMessages.Shelf;
import io.factorstream.model.linalg.Smallest;
import io.factorstream.model.linalg.SparseRows;
import it.unimi.dsi.fastutil.chars.CharArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Works out some items' neighbours and patterns from all users' runs, and cuts them into parts. */
final class Tabulation {
    private static final int WIDTH = ChoiceTable.BOTH_WIDTH;

    /** A table holds at most this many entries of 6 bytes. In a large catalogue, rarely taken items get shorter rows. */
    private static final long MOST_ENTRIES = 8_000_000;
    /** Base64 and a JSON document's escapes still leave this well within a Kafka record. */
    private static final int PART_BYTES = 400_000;

    private static final int JSON_BYTES_PER_CHARACTER = 6;
    /** Sums are of whole numbers, so that the order of the users cannot change which of two equal entries is kept. */
    private static final double UNIT = 1 << 24;

    private final Plan plan;
    private final List<Runs> runs;
    private final int[] numbers;
    private final Runnable breather;
    private final double rowPerTaker;
    private final float[] dampings;
    /** The users of all shards are counted on from one shard to the next. */
    private final int[] firstUsers;
    /** For each of the items, its takers and where it stands in each one's picks. */
    private final int[] pickStarts;

    private final int[] users;
    private final char[] places;
    private final float[] patterns;

    private final long[] sums;
    private final int[] touched;
    private final long[] keys;
    private int touchedCount;

    Tabulation(Plan plan, List<Runs> runs, int[] numbers, Runnable breather) {
        int size = plan.takers().length;
        this.plan = plan;
        this.runs = runs;
        this.numbers = numbers;
        this.breather = breather;
        this.rowPerTaker = rowPerTaker(plan.takers());
        this.dampings = new float[size];
        for (int item = 0; item < size; item++) {
            dampings[item] = (float) NeighbourRules.damping(plan.takers()[item]);
        }
        this.sums = new long[size];
        this.touched = new int[size + 1];
        this.keys = new long[size];
        int[] rowOf = new int[size];
        Arrays.fill(rowOf, -1);
        IntStream.range(0, numbers.length).forEach(row -> rowOf[numbers[row]] = row);
        this.pickStarts = new int[numbers.length + 1];
        runs.forEach(shard -> Arrays.stream(shard.items())
                .filter(item -> rowOf[item] >= 0)
                .forEach(item -> pickStarts[rowOf[item] + 1]++));
        Arrays.parallelPrefix(pickStarts, Integer::sum);
        this.users = new int[pickStarts[numbers.length]];
        this.places = new char[users.length];
        this.firstUsers = new int[runs.size() + 1];
        this.patterns = new float[numbers.length * WIDTH];
        int[] next = pickStarts.clone();
        for (int shard = 0; shard < runs.size(); shard++) {
            index(shard, rowOf, next);
        }
    }

    /** The largest c for which rows of c √takers entries fit the table. */
    private static double rowPerTaker(int[] takers) {
        double c = NeighbourRules.LONGEST_ROW;
        while (true) {
            double tried = c;
            if (Arrays.stream(takers)
                            .mapToLong(count -> rowLength(tried, count))
                            .sum()
                    <= MOST_ENTRIES) {
                return c;
            }
            c *= 0.85;
        }
    }

    private static int rowLength(double perTaker, int takers) {
        return (int) Math.min(NeighbourRules.LONGEST_ROW, perTaker * Math.sqrt(takers));
    }

    /** An item's patterns are the sum of its takers' own, each of which is the average over their items in the basis. */
    private void index(int shard, int[] rowOf, int[] next) {
        Runs own = runs.get(shard);
        firstUsers[shard + 1] = firstUsers[shard] + own.influence().length;
        float[] taste = new float[WIDTH];
        for (int user = 0; user < own.influence().length; user++) {
            breather.run();
            int from = own.starts()[user];
            int to = own.starts()[user + 1];
            PatternSearch.patternsOf(own, user, plan.basis(), taste);
            for (int n = from; n < to; n++) {
                int row = rowOf[own.items()[n]];
                if (row >= 0) {
                    users[next[row]] = firstUsers[shard] + user;
                    places[next[row]++] = (char) (n - from);
                    for (int c = 0; c < WIDTH; c++) {
                        patterns[row * WIDTH + c] += taste[c];
                    }
                }
            }
        }
    }

    /** {@code shelf} and {@code trends} hold the items in the order of their numbers here. */
    void write(Shelf shelf, float[] trends, Consumer<ChoicePart> sink) {
        for (int from = 0; from < numbers.length; ) {
            RowWriter together = new RowWriter();
            RowWriter near = new RowWriter();
            int to = from;
            for (long bytes = 0; to < numbers.length && bytes < PART_BYTES; to++) {
                breather.run();
                addUp(to, false);
                bytes += keepLargest(numbers[to], together);
                addUp(to, true);
                bytes += keepLargest(numbers[to], near);
                bytes += (long) JSON_BYTES_PER_CHARACTER
                                * shelf.itemIds().get(to).length()
                        + Integer.BYTES * (8L + WIDTH + shelf.tagStarts()[to + 1] - shelf.tagStarts()[to]);
            }
            int firstTag = shelf.tagStarts()[from];
            sink.accept(new ChoicePart(
                    Arrays.copyOfRange(numbers, from, to),
                    List.copyOf(shelf.itemIds().subList(from, to)),
                    Arrays.copyOfRange(shelf.takers(), from, to),
                    Arrays.copyOfRange(trends, from * HalfLives.COUNT, to * HalfLives.COUNT),
                    Arrays.copyOfRange(patterns, from * WIDTH, to * WIDTH),
                    Arrays.stream(shelf.tagStarts(), from, to + 1)
                            .map(start -> start - firstTag)
                            .toArray(),
                    Arrays.copyOfRange(shelf.tags(), firstTag, shelf.tagStarts()[to]),
                    together.finish(),
                    near.finish()));
            from = to;
        }
    }

    private void addUp(int row, boolean near) {
        // With this many additions, it is quicker to look for the items afterwards than to list them on the way.
        boolean unlisted =
                !near && (long) (pickStarts[row + 1] - pickStarts[row]) * NeighbourRules.RUN > 2L * sums.length;
        int shard = 0;
        for (int pick = pickStarts[row]; pick < pickStarts[row + 1]; pick++) {
            while (users[pick] >= firstUsers[shard + 1]) {
                shard++;
            }
            Runs own = runs.get(shard);
            int user = users[pick] - firstUsers[shard];
            int from = own.starts()[user];
            int to = own.starts()[user + 1];
            double weight = UNIT * own.influence()[user];
            if (near) {
                addNear(own.items(), from, to, from + places[pick], weight);
            } else {
                addTogether(own.items(), from, to, from + places[pick], weight, unlisted);
            }
        }
        if (unlisted) {
            sums[numbers[row]] = 0;
            listAll();
        }
    }

    private void listAll() {
        int count = 0;
        for (int item = 0; item < sums.length; item++) {
            touched[count] = item;
            count += (int) (-sums[item] >>> 63);
        }
        touchedCount = count;
    }

    /** together[k, j] += 1 / √(run length), where a long history is cut into runs of equal length. */
    private void addTogether(int[] items, int from, int to, int at, double weight, boolean unlisted) {
        int count = (to - from + NeighbourRules.RUN - 1) / NeighbourRules.RUN;
        int length = (to - from + count - 1) / count;
        int start = at - (at - from) % length;
        int end = Math.min(to, start + length);

        long amount = 1 + (long) (weight * NeighbourRules.pairShare(end - start));
        for (int n = start; n < end; n++) {
            if (unlisted) {
                sums[items[n]] += amount;
            } else if (n != at) {
                add(items[n], amount);
            }
        }
    }

    /** near[k, j] += 1 / g for j taken g steps after k, and half of that for g steps before. */
    private void addNear(int[] items, int from, int to, int at, double weight) {
        for (int n = Math.max(from, at - NeighbourRules.STEPS); n < Math.min(to, at + NeighbourRules.STEPS + 1); n++) {
            if (n != at) {
                add(items[n], 1 + (long) ((n > at ? weight : NeighbourRules.BACKWARD * weight) / Math.abs(n - at)));
            }
        }
    }

    private void add(int item, long amount) {
        // The item stays listed only if its sum was zero. A branch on that would often be guessed wrong.
        touched[touchedCount] = item;
        touchedCount += (int) ((sums[item] - 1) >>> 63);
        sums[item] += amount;
    }

    /** Writes the row, clears the sums and returns the row's bytes. */
    private int keepLargest(int item, RowWriter writer) {
        for (int n = 0; n < touchedCount; n++) {
            int other = touched[n];
            // The bits of a float that is not negative sort as it does. Of equal entries the more taken item's stays.
            keys[n] = (long) ~Float.floatToRawIntBits((float) sums[other] / dampings[other]) << Integer.SIZE | other;
        }
        int[] kept = Smallest.of(keys, touchedCount, rowLength(rowPerTaker, plan.takers()[item]));
        double scale = 1 / (UNIT * Math.min(1, plan.tableShare()) * dampings[item]);
        for (int other : kept) {
            writer.items.add(other);
            writer.values.add(SparseRows.pack(scale * (double) sums[other] / dampings[other]));
        }
        writer.starts.add(writer.items.size());
        while (touchedCount > 0) {
            sums[touched[--touchedCount]] = 0;
        }
        return kept.length * (Integer.BYTES + Character.BYTES);
    }

    private static final class RowWriter {
        final IntArrayList starts = IntArrayList.of(0);
        final IntArrayList items = new IntArrayList();
        final CharArrayList values = new CharArrayList();

        SparseRows finish() {
            return new SparseRows(starts.toIntArray(), items.toIntArray(), values.toCharArray());
        }
    }
}
