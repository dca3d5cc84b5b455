package io.factorstream.evaluation;

import io.factorstream.model.RatingScale;
import io.factorstream.model.posterior.Forecast;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.values.Probabilities;
import io.factorstream.model.values.ValueSet;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** How good the probabilities of the values were. Not thread-safe. */
public final class ValueScores {
    private static final int BINS = 10;

    private final ValueSet values;
    private final RatingScale scale;
    private final long[] given;
    private final Calibration each = new Calibration();
    private final Calibration liking = new Calibration();
    private long count;
    private double loss;
    private double normalLoss;
    private long inRange;
    private double rangeWidths;

    /** Of the {@code count} probabilities from {@code from} up to {@code to}: their mean, and the share that came true. */
    public record Bin(double from, double to, long count, double predicted, double observed) {}

    private static final class Calibration {
        private final long[] counts = new long[BINS];
        private final double[] predicted = new double[BINS];
        private final double[] observed = new double[BINS];

        void add(double probability, boolean happened) {
            int bin = Math.min(BINS - 1, (int) (probability * BINS));
            counts[bin]++;
            predicted[bin] += probability;
            observed[bin] += happened ? 1 : 0;
        }

        List<Bin> bins() {
            return IntStream.range(0, BINS)
                    .filter(n -> counts[n] > 0)
                    .mapToObj(n -> new Bin(
                            (double) n / BINS,
                            (n + 1.0) / BINS,
                            counts[n],
                            predicted[n] / (double) counts[n],
                            observed[n] / (double) counts[n]))
                    .toList();
        }
    }

    ValueScores(ValueSet values, RatingScale scale) {
        this.values = values;
        this.scale = scale;
        this.given = new long[values.size()];
    }

    /** The forecast is over this object's values, and the rating is one of them. */
    void add(double rating, Forecast forecast) {
        Probabilities probabilities = Objects.requireNonNull(forecast.probabilities());
        Prediction prediction = forecast.prediction();
        int actual = values.positionOf(rating);
        count++;
        given[actual]++;
        loss -= Math.log(probabilities.chances()[actual]);
        normalLoss -= Math.log(Probabilities.ofNormal(values, prediction.unclippedMean(), prediction.stddev())
                .chances()[actual]);
        for (int n = 0; n < values.size(); n++) {
            each.add(probabilities.chances()[n], n == actual);
        }
        liking.add(forecast.chanceOfLiking(scale), rating >= scale.likedFrom());
        Probabilities.Range range = forecast.range(scale);
        inRange += rating >= range.low() && rating <= range.high() ? 1 : 0;
        rangeWidths += range.high() - range.low();
    }

    public ValueSet values() {
        return values;
    }

    /** The lowest rating that counts as liking. */
    public double likedFrom() {
        return scale.likedFrom();
    }

    /** The mean of −ln(the probability of the rating that was given). */
    public double logLoss() {
        return loss / (double) count;
    }

    /** The same for the normal curve of each mean and standard deviation, cut half way between the values. */
    public double normalLogLoss() {
        return normalLoss / (double) count;
    }

    /** The same for the best probabilities that are alike for all ratings: the values' shares. */
    public double sharesLogLoss() {
        return Arrays.stream(given)
                .filter(times -> times > 0)
                .mapToDouble(times -> (double) times / (double) count)
                .map(share -> -share * Math.log(share))
                .sum();
    }

    /** The share of ratings inside their shortest 90% ranges. Whole values overshoot, so it is above 90%. */
    public double rangeCoverage() {
        return (double) inRange / (double) count;
    }

    public double meanRangeWidth() {
        return rangeWidths / (double) count;
    }

    /** Every value's probability, in tenths. Empty bins are left out. */
    public List<Bin> calibration() {
        return each.bins();
    }

    /** The same for the chance of liking. */
    public List<Bin> likingCalibration() {
        return liking.bins();
    }
}
