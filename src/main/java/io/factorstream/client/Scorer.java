package io.factorstream.client;

import io.factorstream.model.Attributes;
import io.factorstream.model.RatingScale;
import io.factorstream.model.picks.History;
import io.factorstream.model.posterior.Forecast;
import io.factorstream.model.posterior.Habits;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.ranking.ChoiceRecommender;
import io.factorstream.model.ranking.Ranking;
import io.factorstream.model.ranking.Recommender;
import io.factorstream.model.ranking.ScoredItem;
import io.factorstream.model.values.Probabilities;
import io.factorstream.publication.Catalogue;
import io.factorstream.publication.Publication;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One user beside the version that their record names, at one moment. Every answer comes from such a pair. */
final class Scorer {
    private final Publication version;
    private final Catalogue catalogue;
    private final @Nullable PackedUser user;
    private final @Nullable PackedHistory history;
    private final UserPosterior posterior;
    private final long now = System.currentTimeMillis();

    /** A null user stands for one of whom nothing is known. */
    Scorer(Publication version, Catalogue catalogue, @Nullable PackedUser user, @Nullable PackedHistory history) {
        this.history = history;
        this.version = version;
        this.catalogue = catalogue;
        this.user = user;
        this.posterior = user == null
                ? UserPosterior.of(version.model(), Attributes.NONE, List.of())
                : user.posterior(
                        history == null
                                ? Habits.AVERAGE
                                : history.habits(version.model().parameters().tuning()));
    }

    PredictedRating predict(String itemId, Attributes context) {
        Prediction prediction = version.predictor().predict(posterior, itemId, context, now);
        Forecast forecast = version.predictor().forecast(posterior, prediction);
        Probabilities probabilities = forecast.probabilities();
        RatingScale scale = version.model().parameters().ratings().scale();
        Probabilities.Range range = forecast.range(scale);
        return new PredictedRating(
                prediction.mean(),
                prediction.stddev(),
                prediction.lower(),
                prediction.upper(),
                version.number(),
                user != null,
                version.predictor().knows(itemId),
                probabilities == null ? Map.of() : Collections.unmodifiableMap(probabilities.byLabel()),
                forecast.chanceOfLiking(scale),
                new PredictedRating.Range(range.low(), range.high(), range.probability()));
    }

    /** Only the service knows all that a user has taken, so only its list can leave that out. */
    List<Recommendation> recommend(int limit) {
        boolean mayHaveEvents =
                user != null && version.id().promisesChoices() && (history == null || history.itemIds().length > 0);
        return posterior.ratings() > 0 || mayHaveEvents ? published(limit) : search(limit, itemId -> true);
    }

    List<Recommendation> search(int limit, Predicate<String> eligible) {
        Predicate<String> offered = itemId -> isOffered(itemId) && eligible.test(itemId);
        // Until a user's history has come, the blend knows more of their ratings than the choice model would.
        List<ScoredItem> best = version.hasChoices() && (history != null || posterior.ratings() == 0)
                ? new ChoiceRecommender(
                                version.choices(),
                                history == null ? History.EMPTY : history.history(),
                                version.predictor(),
                                posterior,
                                Attributes.NONE,
                                now)
                        .top(limit, item -> false, offered)
                : blend().top(limit, offered);
        return best.stream().map(this::recommendation).toList();
    }

    UserUpdate update(String userId) {
        return new UserUpdate(userId, false, version.number(), posterior.ratings(), published(Integer.MAX_VALUE));
    }

    private List<Recommendation> published(int limit) {
        PackedUser listed = user;
        if (listed == null) {
            return List.of();
        }
        return IntStream.range(0, listed.top().length)
                .filter(n -> isOffered(listed.top()[n]))
                .mapToObj(n -> version.id().promisesChoices()
                        ? new ScoredItem(
                                listed.top()[n],
                                listed.scores()[n],
                                version.predictor().predict(posterior, listed.top()[n], Attributes.NONE, now))
                        : blend().score(listed.top()[n]))
                .sorted(Comparator.comparingDouble(ScoredItem::score).reversed())
                .limit(limit)
                .map(this::recommendation)
                .toList();
    }

    private boolean isOffered(String itemId) {
        return !catalogue.get(itemId).withdrawn();
    }

    private Recommender blend() {
        return new Recommender(version.predictor(), posterior, Ranking.BLEND, Attributes.NONE, now);
    }

    private Recommendation recommendation(ScoredItem item) {
        Prediction prediction = item.prediction();
        return new Recommendation(
                item.itemId(), item.score(), prediction.mean(), prediction.stddev(), version.number());
    }
}
