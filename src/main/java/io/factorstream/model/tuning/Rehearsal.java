package io.factorstream.model.tuning;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.posterior.PairTerms;
import io.factorstream.model.posterior.RecentRatings;
import io.factorstream.model.posterior.UserEvidence;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.version.Drift;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Tuning;
import io.factorstream.model.version.UserNoise;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Walks users whom the items know nothing of through their ratings with the serving code, predicting each before adding it. */
public final class Rehearsal {
    private final ModelVersion version;
    private final Drift drift;
    private final ToDoubleFunction<String> itemDrift;
    private final List<double[]> rows = new ArrayList<>();

    /** {@code itemDrift} gives an item's {@linkplain RecentLevels#departure departure}. */
    public Rehearsal(ModelVersion heldOut, ToDoubleFunction<String> itemDrift) {
        Tuning tuning = heldOut.parameters().tuning();
        this.drift = tuning.drift();
        this.itemDrift = itemDrift;
        // To these items every one of the ratings is new, and a user's noise is then their squares over 1 + n.
        this.version = heldOut.with(heldOut.parameters()
                .withTuning(tuning.withNoise(new UserNoise(1, 1, 0, 1, 1))
                        .withDrift(new Drift(Long.MIN_VALUE, drift.halfLife(), 0, 0, false))));
    }

    /** {@code history} is in time order, and only its newest {@code mostScored} ratings are predicted. */
    public void add(Attributes attributes, List<Rating> history, int mostScored) {
        UserEvidence evidence = new UserEvidence(version, attributes);
        for (int n = 0; n < history.size(); n++) {
            Rating rating = history.get(n);
            if (n >= history.size() - mostScored) {
                // Ratings that all bear one time, as a file without times gives, have no order to learn from.
                rows.add(score(
                                evidence,
                                rating,
                                rating.timestamp() > history.get(0).timestamp())
                        .toRow());
            }
            evidence.add(rating);
        }
    }

    private HeldOutRating score(UserEvidence evidence, Rating rating, boolean ordered) {
        UserPosterior user = evidence.posterior();
        ItemFactors item = version.evidenceItem(rating.itemId());
        PairTerms terms = PairTerms.of(version.parameters(), user.covariates(), item, rating.context());
        RecentRatings.Errors errors = ordered ? evidence.recentErrors(user) : RecentRatings.Errors.NONE;
        boolean inSitting = user.isInSitting(rating.timestamp());
        double lasting = drift.remaining((double) (rating.timestamp() - user.lastRatedAt()))
                * (errors.sitting() + errors.earlier());
        return new HeldOutRating(
                rating.value(),
                terms.offset() + Dense.dot(terms.g(), user.mean()),
                terms.userVariance(user, item),
                terms.itemVariance(user, item),
                user.ratings(),
                user.habits().noise() * (1 + user.ratings()),
                inSitting ? errors.sitting() : 0,
                inSitting ? errors.lastMinutes() : 0,
                inSitting ? errors.earlier() : lasting,
                itemDrift.applyAsDouble(rating.itemId()),
                drift.remaining((double) (drift.newest() - rating.timestamp())),
                user.habits().given());
    }

    /** For the {@link Tuner}: one for each scored rating, all equally long. */
    public double[][] rows() {
        return rows.toArray(double[][]::new);
    }
}
