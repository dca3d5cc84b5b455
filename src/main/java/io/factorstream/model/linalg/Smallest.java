package io.factorstream.model.linalg;

import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;

/** Picks the smallest of many keys without sorting them all. */
public final class Smallest {
    private Smallest() {}

    /** The low halves of the smallest {@code most} of the first {@code count} keys, which are distinct, smallest first. */
    public static int[] of(long[] keys, int count, int most) {
        int held = 0;
        long bar = Long.MAX_VALUE;
        // Once some keys are known to be small, most of the rest fail one comparison.
        for (int n = 0; n < count && most > 0; n++) {
            if (keys[n] <= bar) {
                keys[held++] = keys[n];
                if (held == 3L * most) {
                    moveToFront(keys, held, most);
                    held = most;
                    bar = Arrays.stream(keys, 0, most).max().orElseThrow();
                }
            }
        }
        int kept = Math.min(held, most);
        moveToFront(keys, held, kept);
        Arrays.sort(keys, 0, kept);
        int[] smallest = new int[kept];
        Arrays.setAll(smallest, n -> (int) keys[n]);
        return smallest;
    }

    private static void moveToFront(long[] keys, int count, int kept) {
        int from = 0;
        int to = count - 1;
        while (from < to && kept < count) {
            long pivot = keys[(from + to) >>> 1];
            int low = from;
            int high = to;
            while (low <= high) {
                while (keys[low] < pivot) {
                    low++;
                }
                while (keys[high] > pivot) {
                    high--;
                }
                if (low <= high) {
                    LongArrays.swap(keys, low++, high--);
                }
            }
            from = kept > high ? low : from;
            to = kept < low ? high : to;
        }
    }
}
