package io.factorstream.bench.jmh;

/** The least that reading some numbers can cost. */
public final class PlainPass {
    private PlainPass() {}

    /** With one running sum, each addition would wait for the last, and the pass would be far too easy to match. */
    public static float sum(float[] values) {
        float a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0;
        int at = 0;
        for (; at < values.length - 7; at += 8) {
            a += values[at];
            b += values[at + 1];
            c += values[at + 2];
            d += values[at + 3];
            e += values[at + 4];
            f += values[at + 5];
            g += values[at + 6];
            h += values[at + 7];
        }
        for (; at < values.length; at++) {
            a += values[at];
        }
        return a + b + c + d + e + f + g + h;
    }
}
