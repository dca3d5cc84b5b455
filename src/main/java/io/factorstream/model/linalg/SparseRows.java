package io.factorstream.model.linalg;

/**
 * Rows of item numbers with a value each. Row r is from {@code starts[r]} up to {@code starts[r + 1]}.
 *
 * @param values in 16 bits each, good to one part in 500
 */
public record SparseRows(int[] starts, int[] items, char[] values) {
    private static final int DROPPED_BITS = 15;

    /** For a number that is not negative. */
    public static char pack(double value) {
        return (char) ((Float.floatToRawIntBits((float) value) + (1 << (DROPPED_BITS - 1))) >>> DROPPED_BITS);
    }

    public float value(int entry) {
        return Float.intBitsToFloat(values[entry] << DROPPED_BITS);
    }
}
