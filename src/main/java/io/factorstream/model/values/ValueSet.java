package io.factorstream.model.values;

import io.factorstream.model.RatingScale;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The few values that ratings take, in rising order. Empty where they take many. */
public final class ValueSet {
    /** Enough for 0 to 10 in halves. */
    public static final int MOST = 21;

    public static final ValueSet NONE = new ValueSet(new double[0]);

    /** With fewer ratings than this, a value that has not been seen is not yet ruled out. */
    private static final int ENOUGH_RATINGS = 100;

    private static final double ON_GRID = 1e-6;

    private final double[] values;
    private final List<String> labels;

    public ValueSet(double[] values) {
        this.values = values.clone();
        this.labels = Arrays.stream(values)
                .mapToObj(
                        value -> BigDecimal.valueOf(value).stripTrailingZeros().toPlainString())
                .toList();
    }

    /** The coarsest even steps over the scale that hold all that was seen, or else just what was seen. */
    static ValueSet infer(double[] seen, long ratings, RatingScale scale) {
        if (seen.length == 0) {
            return NONE;
        }
        double span = scale.max() - scale.min();
        // Little data that happens to skip a whole number must not rule it out.
        boolean whole = span == Math.rint(span) && span < MOST && ratings < ENOUGH_RATINGS;
        int stride = whole ? Math.max(1, (int) span) : 1;
        for (int steps = stride; steps < MOST && span > 0; steps += stride) {
            double[] grid = grid(seen, scale, steps);
            if (grid.length > 0) {
                return new ValueSet(grid);
            }
        }
        return ratings >= ENOUGH_RATINGS || span == 0 ? new ValueSet(seen) : NONE;
    }

    /** Empty unless each value seen has a point of its own. */
    private static double[] grid(double[] seen, RatingScale scale, int steps) {
        double step = (scale.max() - scale.min()) / steps;
        double[] grid = new double[steps + 1];
        Arrays.setAll(
                grid,
                n -> new BigDecimal(scale.min() + n * step)
                        .setScale(9 - (int) Math.floor(Math.log10(step)), RoundingMode.HALF_EVEN)
                        .doubleValue());
        long last = -1;
        for (double value : seen) {
            double place = (value - scale.min()) / step;
            long nearest = Math.round(place);
            if (Math.abs(place - (double) nearest) > ON_GRID || nearest <= last || nearest > steps) {
                return new double[0];
            }
            grid[(int) nearest] = value;
            last = nearest;
        }
        return grid;
    }

    public int size() {
        return values.length;
    }

    public boolean isEmpty() {
        return values.length == 0;
    }

    public double get(int position) {
        return values[position];
    }

    /** As in "4" and "4.5". */
    public List<String> labels() {
        return labels;
    }

    /** Negative if it is not one of them. */
    public int positionOf(double value) {
        return Arrays.binarySearch(values, value + 0.0);
    }

    public double[] toArray() {
        return values.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ValueSet set && Arrays.equals(values, set.values);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(values);
    }

    @Override
    public String toString() {
        return labels.toString();
    }
}
