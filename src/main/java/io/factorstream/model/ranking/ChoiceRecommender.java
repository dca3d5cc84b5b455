package io.factorstream.model.ranking;

import io.factorstream.model.Attributes;
import io.factorstream.model.choice.ChoiceRanker;
import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.choice.Profile;
import io.factorstream.model.choice.Signal;
import io.factorstream.model.choice.SignalWeights;
import io.factorstream.model.picks.History;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.RatingSummary;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/** The default list for one user: what they will take next by the choice model, and like by the rating model. */
public final class ChoiceRecommender {

    /** Keeps the logarithm finite where the rating model is certain. */
    private static final double LEAST_CHANCE = 1e-4;

    /** In a sitting people go from one thing that they know to the next, liked or not, so liking counts for less. */
    private static final double LIKING_IN_A_SITTING = 0.5;

    /** Bounds what the blend takes from an item that it knows nothing of. */
    private static final double LEAST_AFFINITY = 0.05;

    private final LiveChoices choices;
    private final Predictor predictor;
    private final UserPosterior user;
    private final Attributes context;
    private final long time;
    private final ChoiceRanker ranker;
    /**
     * For a rater who is away, the blend is a second opinion: it knows all of their ratings, and nothing of time. It counts
     * as far as the sweep found such patterns to tell, which in sparse data is little.
     */
    private final double blendWeight;

    private final double likingWeight;

    /** {@code context} and {@code time} are those of the predictions. All of it must be under one version. */
    public ChoiceRecommender(
            LiveChoices choices,
            History history,
            Predictor predictor,
            UserPosterior user,
            Attributes context,
            long time) {
        this(choices, new Profile(choices, history), predictor, user, context, time);
    }

    /** For a list that is wanted at another event time than the data's present, which the profile then names. */
    public ChoiceRecommender(
            LiveChoices choices,
            Profile profile,
            Predictor predictor,
            UserPosterior user,
            Attributes context,
            long time) {
        this.choices = choices;
        this.predictor = predictor;
        this.user = user;
        this.context = context;
        this.time = time;
        boolean rated =
                user.ratings() > 0 || predictor.version().parameters().ratings().count() > 0;
        SignalWeights weights = choices.model().parameters().weights();
        double audienceWeight = weights.mixed(profile.mix())[Signal.AUDIENCE.ordinal()];
        this.blendWeight = profile.isIn(SignalWeights.Situation.AWAY) ? Math.max(0, Math.min(1, audienceWeight)) : 0;
        this.likingWeight =
                profile.isIn(SignalWeights.Situation.AT_REST) || profile.isIn(SignalWeights.Situation.NO_HISTORY)
                        ? 1
                        : LIKING_IN_A_SITTING;
        this.ranker = new ChoiceRanker(choices, profile, weights, rated ? this::liking : ChoiceRanker.NO_RATINGS);
    }

    /** log P(above the mean rating), since the chance of both is a product. A sitting's mood is left out, as it says nothing of which item is better. */
    private double liking(String itemId) {
        ItemFactors item = predictor.item(itemId);
        RatingSummary ratings = predictor.version().parameters().ratings();
        double chance = Math.max(
                LEAST_CHANCE,
                predictor.predict(user, item, context, UserPosterior.NO_TIME).probabilityAbove(ratings.mean()));
        double blend = blendWeight == 0
                ? 0
                : Math.log(chance * Math.min(1, LEAST_AFFINITY + Recommender.affinity(user, item, ratings)));
        return likingWeight * Math.log(chance) + blendWeight * blend;
    }

    /** The best {@code limit} of the items whose numbers are not {@code refused} and whose ids are {@code eligible}. */
    public List<ScoredItem> top(int limit, IntPredicate refused, Predicate<String> eligible) {
        return ranker.top(limit, refused, eligible).stream()
                .map(item -> scored(item.itemId(), item.score()))
                .toList();
    }

    /** For an item that the choice model knows. */
    public ScoredItem score(String itemId) {
        return scored(itemId, ranker.score(choices.numberOf(itemId)));
    }

    private ScoredItem scored(String itemId, double score) {
        return new ScoredItem(itemId, score, predictor.predict(user, itemId, context, time));
    }

    public ChoiceRanker ranker() {
        return ranker;
    }
}
