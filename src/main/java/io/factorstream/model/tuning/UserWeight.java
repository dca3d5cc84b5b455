package io.factorstream.model.tuning;

/**
 * A user's weight in an iteration of the default model. Their noise s multiplies both their ratings' variance and their prior's,
 * and 1 / s is gamma-distributed. So their posterior mean does not depend on it, and the rest of the fit weights them by E[1 / s].
 *
 * @param squares the noise that their ratings show, times their number
 * @param objective what the user's noise adds to the bound
 */
public record UserWeight(double weight, double squares, double objective) {
    /** A user's noise leans on the centre as if on this many more ratings. */
    private static final double PRIOR_RATINGS = 16;

    /** Someone who gives everything the same score has next to no noise, and must not outweigh the others for it. */
    private static final double MOST = 2.5;

    public static UserWeight of(double squares, int ratings, double centre) {
        double prior = PRIOR_RATINGS / 2;
        double shape = prior + ratings / 2.0;
        double weight = Math.min(MOST / centre, shape / (prior * centre + Math.max(0, squares) / 2));
        // n/2 E log(1 / s) − KL(q, prior), with Stirling's series for the two log Γ
        double objective = shape * Math.log(weight)
                + prior * (1 + Math.log(centre) - centre * weight)
                + Math.log(prior / shape) / 2
                + (1 / shape - 1 / prior) / 12;
        return new UserWeight(weight, Math.max(squares, ratings * centre / MOST), objective);
    }
}
