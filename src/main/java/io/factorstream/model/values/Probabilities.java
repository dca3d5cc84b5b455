package io.factorstream.model.values;

import java.util.LinkedHashMap;
import java.util.Map;

/** The probability of each value that a rating may take. They add up to one. */
public record Probabilities(ValueSet values, double[] chances) {
    /** No value is impossible: the normal curve's tails are far thinner than people's. */
    private static final double LEAST = 1e-4;

    /** The values from {@code low} to {@code high}, and their chance together. */
    public record Range(double low, double high, double probability) {}

    /** A normal curve, cut half way between the values. The outer two take its tails. */
    public static Probabilities ofNormal(ValueSet values, double mean, double stddev) {
        double[] chances = new double[values.size()];
        double below = 0;
        for (int n = 0; n < chances.length; n++) {
            double upTo = n + 1 == chances.length
                    ? 1
                    : normalBelow(((values.get(n) + values.get(n + 1)) / 2 - mean) / stddev);
            chances[n] = (upTo - below + LEAST) / (1 + chances.length * LEAST);
            below = upTo;
        }
        return new Probabilities(values, chances);
    }

    /** Φ(t), by a logistic curve that stays within 0.0002 of it. */
    public static double normalBelow(double t) {
        return 1 / (1 + Math.exp(-t * (1.5976 + 0.070566 * t * t)));
    }

    /** Zero for what is not one of the values. */
    public double of(double value) {
        int position = values.positionOf(value);
        return position < 0 ? 0 : chances[position];
    }

    public double atLeast(double threshold) {
        double sum = 0;
        for (int n = 0; n < chances.length; n++) {
            sum += values.get(n) >= threshold ? chances[n] : 0;
        }
        return Math.min(1, sum);
    }

    /** The fewest neighbouring values that hold this share; of equally many, the likeliest. */
    public Range shortestRange(double share) {
        for (int length = 1; length < chances.length; length++) {
            int best = 0;
            double most = 0;
            for (int from = 0; from + length <= chances.length; from++) {
                double sum = 0;
                for (int n = from; n < from + length; n++) {
                    sum += chances[n];
                }
                if (sum > most) {
                    most = sum;
                    best = from;
                }
            }
            if (most >= share) {
                return new Range(values.get(best), values.get(best + length - 1), most);
            }
        }
        return new Range(values.get(0), values.get(chances.length - 1), 1);
    }

    /** By each value's label, in rising order. */
    public Map<String, Double> byLabel() {
        Map<String, Double> map = new LinkedHashMap<>();
        for (int n = 0; n < chances.length; n++) {
            map.put(values.labels().get(n), chances[n]);
        }
        return map;
    }
}
