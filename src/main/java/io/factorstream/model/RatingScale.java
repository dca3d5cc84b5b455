package io.factorstream.model;

import java.math.BigDecimal;

/** The lowest and the highest rating that can occur. Predicted means are clipped to it. */
public record RatingScale(double min, double max) {
    public static final RatingScale FIVE_STARS = new RatingScale(1, 5);

    private static final BigDecimal QUARTER = new BigDecimal("0.25");

    public RatingScale {
        if (!Double.isFinite(min) || !Double.isFinite(max) || min > max) {
            throw new IllegalArgumentException("a rating scale runs from a lower number to a higher one, as in 1:5");
        }
    }

    /** Reads {@code MIN:MAX}. */
    public static RatingScale parse(String text) {
        String[] ends = text.split(":", -1);
        try {
            if (ends.length == 2) {
                return new RatingScale(Double.parseDouble(ends[0]), Double.parseDouble(ends[1]));
            }
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("'" + text + "' does not hold two numbers, as 1:5 does", e);
        }
        throw new IllegalArgumentException("'" + text + "' is not of the form MIN:MAX, as in 1:5");
    }

    public boolean contains(double rating) {
        return rating >= min && rating <= max;
    }

    /** Where the top quarter starts: 4 of 1:5. A rating from there up counts as liking the item. */
    public double likedFrom() {
        BigDecimal top = BigDecimal.valueOf(max);
        return top.subtract(top.subtract(BigDecimal.valueOf(min)).multiply(QUARTER))
                .doubleValue();
    }

    public double clip(double rating) {
        return Math.max(min, Math.min(max, rating));
    }

    @Override
    public String toString() {
        return plain(min) + ":" + plain(max);
    }

    private static String plain(double number) {
        return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }
}
