package io.factorstream.model.fit;

import io.factorstream.model.version.Parameters;

/**
 * One step of a sweep, the same for every shard. In each, item shards send rows to the user shards, those send sums
 * back, and both give the coordinator their totals.
 *
 * @param warm whether the sweep continues from the served version
 * @param patternTransform what the items' pattern vectors are multiplied by first; empty in the first round
 */
public record Round(Phase phase, int step, Parameters parameters, boolean warm, double[] patternTransform) {
    /**
     * Whether rows and sums may travel in single precision. Only under learned priors is every item's system far enough from
     * singular, and only in an iteration does the next one mend the error.
     */
    public boolean bearsRounding() {
        return phase == Phase.ITERATE && parameters.spec().learnsPriors();
    }

    /** In the order in which they run. */
    public enum Phase {
        /** A step of the subspace iteration that finds the pattern vectors. */
        PATTERN,
        /** Fixes the regressors and the sums that do not change from one iteration to the next. */
        PREPARE,
        /** An EM iteration. */
        ITERATE,
        /** In the default model, solves the items once more without a sample of users. The fit itself keeps them. */
        HOLD_OUT,
        /** Replays those users against those items, to learn from ratings that were not fitted. */
        TUNE,
        /** Replays a sample of users against the finished items, to check them. */
        CHECK
    }
}
