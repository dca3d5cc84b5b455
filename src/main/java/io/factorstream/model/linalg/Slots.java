package io.factorstream.model.linalg;

import java.util.Arrays;

/**
 * Gives each number of a growing set a slot in an array. It takes a bit for each possible number, so it stays in the nearest
 * cache where a hash table would not. Not thread-safe.
 */
public final class Slots {
    private long[] words = {};
    /** The members in all earlier words. */
    private int[] before = {};

    private int[] inOrderAdded = {};
    private int size;
    private int limit;
    /** Whether a number is its own slot. Otherwise that is its place among the members, which wastes none. */
    private boolean direct;

    /** Makes room for so many more additions, of numbers below {@code bound}. */
    public void reserve(int additions, int bound) {
        direct = limit == 0 ? additions >= bound : direct;
        limit = bound;
        int wanted = (limit + Long.SIZE - 1) / Long.SIZE;
        words = words.length < wanted ? Arrays.copyOf(words, wanted) : words;
        int room = Math.min(limit, size + additions) + 1;
        inOrderAdded = inOrderAdded.length < room ? Arrays.copyOf(inOrderAdded, room) : inOrderAdded;
    }

    /** Slots are wrong from now until the next {@link #assign()}. */
    public void add(int[] numbers, int from, int to) {
        size = direct ? addMostlyKnown(numbers, from, to) : addOftenNew(numbers, from, to);
    }

    private int addMostlyKnown(int[] numbers, int from, int to) {
        int count = size;
        for (int n = from; n < to; n++) {
            int number = numbers[n];
            if ((words[number >> 6] >>> number & 1) == 0) {
                inOrderAdded[count++] = number;
                words[number >> 6] |= 1L << number;
            }
        }
        return count;
    }

    /** A branch on whether a number is new would often be guessed wrong. */
    private int addOftenNew(int[] numbers, int from, int to) {
        int count = size;
        for (int n = from; n < to; n++) {
            int number = numbers[n];
            long word = words[number >> 6];
            inOrderAdded[count] = number;
            count += (int) (~word >>> number) & 1;
            words[number >> 6] = word | 1L << number;
        }
        return count;
    }

    /** Returns the members in rising order. */
    public int[] assign() {
        int[] members = new int[size];
        before = before.length < words.length ? new int[words.length] : before;
        for (int at = 0, place = 0; at < words.length; at++) {
            before[at] = place;
            for (long left = words[at]; left != 0; left &= left - 1) {
                members[place++] = at << 6 | Long.numberOfTrailingZeros(left);
            }
        }
        return members;
    }

    /** Every slot is below this. While it stays the same, so do the slots. */
    public int capacity() {
        return direct ? limit : size;
    }

    public boolean isDirect() {
        return direct;
    }

    public boolean contains(int number) {
        return number >> 6 < words.length && (words[number >> 6] >>> number & 1) != 0;
    }

    /** For a member. */
    public int slotOf(int number) {
        return direct ? number : before[number >> 6] + Long.bitCount(words[number >> 6] & ~(-1L << number));
    }

    /** The member that was added after this many others. */
    public int added(int position) {
        return inOrderAdded[position];
    }
}
