package io.factorstream.model.ranking;

import io.factorstream.model.RatingScale;

/** What it means for a ranking's score that an item is made so many times as likely. */
public interface ScoreScale {
    /** For scores that are logarithms of a chance. */
    ScoreScale LOGARITHMS = (score, logFactor) -> score + logFactor;

    /** For scores that are like a chance, and never negative. */
    ScoreScale CHANCES = (score, logFactor) -> score * Math.exp(logFactor);

    /** Each doubling adds a twentieth of the scale. */
    static ScoreScale ofRatings(RatingScale scale) {
        double step = (scale.max() - scale.min()) / 20 / Math.log(2);
        return (score, logFactor) -> score + step * logFactor;
    }

    /** It does not fall as either argument rises. */
    double lifted(double score, double logFactor);
}
