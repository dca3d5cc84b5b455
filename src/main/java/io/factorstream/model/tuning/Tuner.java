package io.factorstream.model.tuning;

import io.factorstream.model.linalg.Dense;
import io.factorstream.model.values.ValueModel;
import io.factorstream.model.version.Drift;
import io.factorstream.model.version.Parameters;
import io.factorstream.model.version.Tuning;
import io.factorstream.model.version.UserNoise;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Learns from held-out ratings what moves a prediction's mean, then its variance, then its probabilities. */
public final class Tuner {
    private static final double STANDARD_ERRORS_NEEDED = 3;

    /** An item's departure is shrunk already, and by too much where its level really jumps. */
    private static final double MOST_ITEM_DRIFT = 1.5;

    /** The shift of first ratings leans on zero as if on this many more. */
    private static final double FIRST_PRIOR_RATINGS = 100;

    private final List<HeldOutRating> ratings;
    private final double[] errors;

    private Tuner(List<double[]> rows) {
        this.ratings = rows.stream().map(HeldOutRating::of).toList();
        this.errors = ratings.stream()
                .mapToDouble(rating -> rating.value() - rating.mean())
                .toArray();
    }

    /** {@code rows} are those of every shard's {@link Rehearsal}, in any order. */
    public static Parameters tune(Parameters fitted, List<double[]> rows) {
        Tuner tuner = new Tuner(rows);
        Tuning before = fitted.tuning();
        double first = tuner.takeOutFirstRatings(before.drift());
        boolean quick = tuner.explained(HeldOutRating::lastMinutes) > tuner.explained(HeldOutRating::sitting);
        double recency = tuner.takeOut(quick ? HeldOutRating::lastMinutes : HeldOutRating::sitting, rating -> 1, 1);
        double users = tuner.takeOut(HeldOutRating::userDrift, rating -> 1, 1);
        double items = tuner.takeOut(HeldOutRating::itemDrift, HeldOutRating::recency, MOST_ITEM_DRIFT);
        UserNoise noise = NoiseFit.of(before.noise(), tuner.ratings, tuner.errors);
        ValueModel values = ValueFit.of(before.values(), noise, tuner.ratings, tuner.errors);
        return fitted.withRecencyWeight(recency)
                .withTuning(new Tuning(
                        before.rankChosen(),
                        0,
                        noise,
                        before.drift().learned(users, items, quick && recency > 0),
                        values))
                .withFirstRating(first);
    }

    /** The shrunken mean error of users' first ratings. Newcomers change, so the latest count most. */
    private double takeOutFirstRatings(Drift drift) {
        int[] firsts = IntStream.range(0, errors.length)
                .filter(n -> ratings.get(n).ratings() == 0)
                .toArray();
        double sum = 0;
        double count = FIRST_PRIOR_RATINGS;
        for (int n : firsts) {
            double weight = drift.isPossible() ? ratings.get(n).recency() : 1;
            sum += weight * errors[n];
            count += weight;
        }
        for (int n : firsts) {
            errors[n] -= sum / count;
        }
        return sum / count;
    }

    /** The root of the squared error that a term explains, with its slope's sign; NaN if the term is always zero. */
    private double explained(ToDoubleFunction<HeldOutRating> term) {
        double[] terms = ratings.stream().mapToDouble(term).toArray();
        return Dense.dot(terms, errors) / Math.sqrt(Dense.dot(terms, terms));
    }

    /** The errors' weighted least-squares slope on a term, or zero unless they clearly show one. It is taken out of them. */
    private double takeOut(
            ToDoubleFunction<HeldOutRating> term, ToDoubleFunction<HeldOutRating> relevance, double most) {
        double[] weighted = new double[errors.length];
        double squares = 0;
        double products = 0;
        double scatter = 0;
        for (int n = 0; n < errors.length; n++) {
            HeldOutRating rating = ratings.get(n);
            weighted[n] = relevance.applyAsDouble(rating) * term.applyAsDouble(rating);
            squares += weighted[n] * term.applyAsDouble(rating);
            products += weighted[n] * errors[n];
            scatter += weighted[n] * errors[n] * weighted[n] * errors[n];
        }
        if (!(products > STANDARD_ERRORS_NEEDED * Math.sqrt(scatter))) {
            return 0;
        }
        double slope = Math.min(most, products / squares);
        Dense.add(errors, -slope, weighted);
        return slope;
    }
}
