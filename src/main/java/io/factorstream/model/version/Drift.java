package io.factorstream.model.version;

import io.factorstream.model.linalg.Moments;

/**
 * How users' and items' levels move in time. A weight is zero unless held-out ratings clearly showed one.
 *
 * @param newest the time of the newest rating that was fitted
 * @param halfLife in milliseconds; zero if the ratings span too short a time
 * @param users the share of a user's newest errors that lasts beyond their sitting
 * @param items the share of an item's recent errors that its intercept has taken up
 * @param quick whether the errors of a sitting fade by the minute, and not by the rating
 */
public record Drift(long newest, double halfLife, double users, double items, boolean quick) {
    public static final Drift NONE = new Drift(0, 0, 0, 0, false);
    public static final long DAY_MILLIS = 86_400_000;

    private static final double LONGEST_HALF_LIFE = 365.0 * DAY_MILLIS;

    /** The half-life is half the standard deviation of the ratings' times, from a day to a year. */
    public static Drift over(Moments times) {
        if (times.count == 0) {
            return NONE;
        }
        double halfLife = Math.sqrt(times.squares / (double) times.count) / 2;
        return new Drift(
                (long) times.max, halfLife < DAY_MILLIS ? 0 : Math.min(LONGEST_HALF_LIFE, halfLife), 0, 0, false);
    }

    public boolean isPossible() {
        return halfLife > 0;
    }

    /** What is left of a level's departure after this many milliseconds. */
    public double remaining(double millis) {
        return isPossible() ? Math.pow(2, -Math.abs(millis) / halfLife) : 0;
    }

    public Drift learned(double ofUsers, double ofItems, boolean byMinute) {
        return new Drift(newest, halfLife, ofUsers, ofItems, byMinute);
    }
}
