package io.factorstream.model.posterior;

import io.factorstream.model.version.Drift;

/**
 * How a user rates, beside what they like.
 *
 * @param noise their ratings' variance, as a multiple of everyone's
 * @param drift how far their level stood from its long-run mean at their last rating
 * @param given their ratings, counted by the version's values; empty if it has none or the counts are not known
 */
public record Habits(double noise, double drift, Drift fading, double[] given) {
    public static final Habits AVERAGE = new Habits(1, 0, Drift.NONE, new double[0]);
}
