package io.factorstream.model.choice;

import java.util.stream.IntStream;

/** At least what the tables add to a neighbour's score, looked up in steps to spare a dozen logarithms. */
final class TableCeiling {
    /** A sum's step is the leading bits of one more than it, as a float: 16 steps for each doubling. */
    private static final int DROPPED_BITS = 19;

    private static final int FIRST = Float.floatToRawIntBits(1) >> DROPPED_BITS;
    private static final int STEPS = 256;
    private static final double[] EARLY = atEachStep(1);
    private static final double[] STRONG = atEachStep(Profile.STRONG);

    private final Profile profile;
    private final float[] parts = new float[Profile.DISLIKED * STEPS];

    TableCeiling(Profile profile, double[] weights) {
        this.profile = profile;
        for (int which = 0; which < Profile.DISLIKED; which++) {
            double early = weights[Signal.TOGETHER.ordinal() + 2 * which];
            double strong = weights[Signal.TOGETHER.ordinal() + 2 * which + 1];
            for (int step = 0; step < STEPS - 1; step++) {
                parts[which * STEPS + step] = (float)
                        (early * EARLY[early > 0 ? step + 1 : step] + strong * STRONG[strong > 0 ? step + 1 : step]);
            }
            parts[which * STEPS + STEPS - 1] = Float.POSITIVE_INFINITY;
        }
    }

    private static double[] atEachStep(double floor) {
        return IntStream.range(0, STEPS)
                .mapToDouble(step -> Math.log1p((Float.intBitsToFloat((FIRST + step) << DROPPED_BITS) - 1) / floor))
                .toArray();
    }

    float of(int item) {
        int slot = profile.neighbours.slotOf(item);
        float solitude = profile.solitude(item);
        float sum = 0;
        for (int which = 0; which < Profile.DISLIKED; which++) {
            int step = (Float.floatToRawIntBits((float) (1 + profile.scaledSum(slot, which, solitude))) >> DROPPED_BITS)
                    - FIRST;
            sum += parts[which * STEPS + Math.min(step, STEPS - 1)];
        }
        return sum;
    }
}
