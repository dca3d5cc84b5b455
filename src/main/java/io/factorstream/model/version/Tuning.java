package io.factorstream.model.version;

import io.factorstream.model.linalg.Dense;
import io.factorstream.model.values.ValueModel;

/**
 * What a sweep has learned beside EM's parameters. The released schemas have no room for it, so it is published with the choice
 * model, and a version of an earlier release has {@link #NONE}.
 *
 * @param rankChosen whether the data picked the rank
 * @param firstRating how much higher people's first ratings are than their others. The users' prior holds it, for those without any
 */
public record Tuning(boolean rankChosen, double firstRating, UserNoise noise, Drift drift, ValueModel values) {
    public static final Tuning NONE = new Tuning(false, 0, UserNoise.SHARED, Drift.NONE, ValueModel.NONE);

    public Tuning withNoise(UserNoise other) {
        return new Tuning(rankChosen, firstRating, other, drift, values);
    }

    public Tuning withDrift(Drift other) {
        return new Tuning(rankChosen, firstRating, noise, other, values);
    }

    boolean isFinite() {
        return Double.isFinite(firstRating
                        + noise.centre()
                        + noise.of(1, 1)
                        + noise.itemWeight()
                        + drift.users()
                        + drift.items())
                && Dense.isFinite(values.weights());
    }
}
