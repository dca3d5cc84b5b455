package io.factorstream.model.tuning;

import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.NormalEquations;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.version.UserNoise;
import java.util.Arrays;
import java.util.List;

/**
 * Fits a {@link UserNoise} to held-out errors, by Fisher scoring on the logs of its numbers. It asks equally that variances be
 * right and that 90% intervals cover 90%. For Gaussian errors those agree; people's have heavier tails.
 */
final class NoiseFit {
    private static final int STEPS = 12;
    private static final double LONGEST_STEP = 1;

    /** Each log leans on its untuned value with this precision. The prior's strength is the least certain. */
    private static final double[] PRIOR_PRECISION = {1, 16, 16, 8};

    /** An interval's ends are blurred over this many standard deviations, so that the fit moves smoothly with the ratings. */
    private static final double BLUR = 0.1;

    /** The share of Gaussian errors beyond the blurred ends, and how fast it falls as the log variance rises. */
    private static final double MISSES = 0.1056;

    private static final double MISSES_SLOPE = 0.17;

    private static final int DIM = PRIOR_PRECISION.length;

    /** The last log never falls below zero: an item's factorised posterior can only understate its uncertainty. */
    private static final int ITEM = DIM - 1;

    private NoiseFit() {}

    static UserNoise of(UserNoise untuned, List<HeldOutRating> ratings, double[] errors) {
        double[] logs = new double[DIM];
        for (int step = 0; step < STEPS; step++) {
            double[] change = scoringStep(scaled(untuned, logs), logs, ratings, errors);
            double longest = Arrays.stream(change).map(Math::abs).max().orElseThrow();
            Dense.add(logs, Math.min(1, LONGEST_STEP / longest), change);
            logs[ITEM] = Math.max(0, logs[ITEM]);
        }
        return scaled(untuned, logs);
    }

    private static UserNoise scaled(UserNoise noise, double[] logs) {
        return new UserNoise(
                noise.centre(),
                noise.priorRatings() * Math.exp(logs[0]),
                noise.newcomer() * Math.exp(logs[1]),
                noise.squaresWeight() * Math.exp(logs[2]),
                noise.itemWeight() * Math.exp(logs[3]));
    }

    private static double[] scoringStep(UserNoise noise, double[] logs, List<HeldOutRating> ratings, double[] errors) {
        double[] gradient = new double[DIM];
        double[] information = new double[Dense.packedSize(DIM)];
        for (int c = 0; c < DIM; c++) {
            gradient[c] = -PRIOR_PRECISION[c] * logs[c];
            information[Dense.diagonalAt(c)] = PRIOR_PRECISION[c];
        }
        double[] slopes = new double[DIM];
        for (int n = 0; n < errors.length; n++) {
            HeldOutRating rating = ratings.get(n);
            double variance = rating.variance(noise);
            double reach = rating.userVariance() / variance / (noise.priorRatings() + rating.ratings());
            // ∂ log variance / ∂ each log
            slopes[0] =
                    reach * noise.priorRatings() * (noise.newcomer() - noise.of(rating.squares(), rating.ratings()));
            slopes[1] = reach * noise.priorRatings() * noise.newcomer();
            slopes[2] = reach * noise.squaresWeight() * rating.squares();
            slopes[3] = noise.itemWeight() * rating.itemVariance() / variance;
            double deviations = Math.abs(errors[n]) / Math.sqrt(variance);
            double missed = 1 / (1 + Math.exp((Prediction.Z_90 - deviations) / BLUR));
            Dense.add(gradient, (deviations * deviations - 1 + (missed - MISSES) / MISSES_SLOPE) / 4, slopes);
            Dense.addOuter(information, 0, 0.5, slopes);
        }
        double[] change = new NormalEquations(Dense.unpack(information, 0, DIM), DIM).solve(gradient);
        if (logs[ITEM] == 0 && change[ITEM] < 0) {
            return Arrays.copyOf(new NormalEquations(Dense.unpack(information, 0, ITEM), ITEM).solve(gradient), DIM);
        }
        return change;
    }
}
