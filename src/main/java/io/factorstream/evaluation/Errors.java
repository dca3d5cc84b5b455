package io.factorstream.evaluation;

import io.factorstream.model.posterior.Prediction;

/** Running totals of how far predictions fell from ratings. Not thread-safe. */
public final class Errors {
    private long count;
    private long covered;
    private double squares;
    private double absolutes;
    private double excess;

    void add(double rating, double predicted) {
        count++;
        squares += (rating - predicted) * (rating - predicted);
        absolutes += Math.abs(rating - predicted);
        excess += predicted - rating;
    }

    void add(double rating, Prediction prediction) {
        add(rating, prediction.mean());
        covered += prediction.covers(rating) ? 1 : 0;
    }

    public long count() {
        return count;
    }

    public double mse() {
        return squares / count;
    }

    public double rmse() {
        return Math.sqrt(mse());
    }

    public double mae() {
        return absolutes / count;
    }

    /** How much too high the predictions are on average. */
    public double bias() {
        return excess / count;
    }

    /** The share of ratings inside their 90% intervals. */
    public double coverage() {
        return (double) covered / count;
    }
}
