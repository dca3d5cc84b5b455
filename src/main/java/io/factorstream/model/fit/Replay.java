package io.factorstream.model.fit;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.linalg.SeededRandom;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserEvidence;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.tuning.Rehearsal;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Parameters;
import io.factorstream.model.version.RatingSummary;
import java.util.BitSet;
import java.util.List;

/**
 * Walks a sample of users through their ratings in time order with the serving code, predicting each rating before adding it.
 * That compares a new version with the served one on the same ratings. Some of the same users are held out for tuning.
 */
final class Replay {
    private static final double SAMPLE_RATINGS = 20_000;
    private static final int MAX_SCORED_PER_USER = 400;

    /** The items must keep most of their ratings, or they would be less certain than the served ones. */
    private static final double MOST_HELD_OUT = 0.25;

    private static final int SCORED = 0;
    private static final int CANDIDATE_SQUARES = 1;
    private static final int SERVED_SQUARES = 2;
    private static final int WIDTH = 3;

    private static final double CLEARLY_WORSE = 1.25;
    private static final int ENOUGH_TO_COMPARE = 200;

    private Replay() {}

    static double[] run(PackedRatings ratings, ModelVersion candidate, ModelVersion served) {
        Parameters parameters = candidate.parameters();

        RatingSummary all = parameters.ratings();
        double[] totals = new double[WIDTH];
        double[] servedTotals = new double[WIDTH];
        // The default model's predictions have been tried in tuning, so it is replayed only to be compared.
        boolean wanted = isComparable(parameters, served) || !parameters.spec().learnsPriors();
        for (int user = 0; user < ratings.users() && wanted; user++) {
            if (draws(parameters.spec(), ratings.userIds.get(user), all.count(), all.users())) {
                List<Rating> history = ratings.ratingsOf(user);
                replay(candidate, ratings.userAttributes.get(user), history, totals);
                if (isComparable(parameters, served)) {
                    replay(served, ratings.userAttributes.get(user), history, servedTotals);
                }
            }
        }
        totals[SERVED_SQUARES] = servedTotals[CANDIDATE_SQUARES];
        return totals;
    }

    /** Whether the user is in the sample, among this many ratings and users. */
    static boolean draws(ModelSpec spec, String userId, long ratings, long users) {
        return ticket(spec, userId) < share(ratings, users);
    }

    private static double share(long ratings, long users) {
        return Math.max(SAMPLE_RATINGS / ratings, SAMPLE_RATINGS / MAX_SCORED_PER_USER / users);
    }

    private static double ticket(ModelSpec spec, String userId) {
        return SeededRandom.of(spec.seed(), userId).nextDouble();
    }

    /** The users of the sample whom the items are solved without. */
    static BitSet heldOut(PackedRatings ratings, Parameters parameters) {
        RatingSummary all = parameters.ratings();
        double share = Math.min(MOST_HELD_OUT, share(all.count(), all.users()));
        BitSet users = new BitSet();
        for (int user = 0; user < ratings.users(); user++) {
            users.set(user, ticket(parameters.spec(), ratings.userIds.get(user)) < share);
        }
        return users;
    }

    static double[][] rehearse(PackedRatings ratings, BitSet heldOut, Rehearsal rehearsal) {
        heldOut.stream()
                .forEach(user ->
                        rehearsal.add(ratings.userAttributes.get(user), ratings.ratingsOf(user), MAX_SCORED_PER_USER));
        return rehearsal.rows();
    }

    /** An operator who asks for another model gets it, better or not. */
    private static boolean isComparable(Parameters candidate, ModelVersion served) {
        RatingSummary before = served.parameters().ratings();
        return before.count() > 0
                && before.scale().equals(candidate.ratings().scale())
                && (candidate.tuning().rankChosen()
                        ? served.parameters().spec().equalsButForRank(candidate.spec())
                        : served.parameters().spec().equals(candidate.spec()));
    }

    private static void replay(ModelVersion version, Attributes attributes, List<Rating> history, double[] totals) {
        Predictor predictor = new Predictor(version);
        UserEvidence evidence = new UserEvidence(version, attributes);
        for (int n = 0; n < history.size(); n++) {
            Rating rating = history.get(n);
            if (n >= history.size() - MAX_SCORED_PER_USER) {
                UserPosterior user = evidence.posterior();
                Prediction prediction =
                        predictor.predict(user, rating.itemId(), rating.context(), UserPosterior.NO_TIME);
                double error = rating.value() - prediction.mean();
                totals[SCORED]++;
                totals[CANDIDATE_SQUARES] += error * error;
            }
            evidence.add(rating);
        }
    }

    static double candidateError(double[] totals) {
        return totals[CANDIDATE_SQUARES] / Math.max(1, totals[SCORED]);
    }

    static double servedError(double[] totals) {
        return totals[SERVED_SQUARES] / Math.max(1, totals[SCORED]);
    }

    static boolean isClearlyWorse(double[] totals, Parameters candidate, ModelVersion served) {
        double slack = 0.01 * candidate.ratings().variance();
        return isComparable(candidate, served)
                && totals[SCORED] >= ENOUGH_TO_COMPARE
                && candidateError(totals) > CLEARLY_WORSE * servedError(totals) + slack;
    }
}
