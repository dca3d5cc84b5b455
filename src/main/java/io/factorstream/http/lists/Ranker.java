package io.factorstream.http.lists;

import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Occasion;
import io.factorstream.model.choice.ChoiceRanker;
import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.choice.Profile;
import io.factorstream.model.picks.History;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.ranking.ChoiceRecommender;
import io.factorstream.model.ranking.Group;
import io.factorstream.model.ranking.GroupChoice;
import io.factorstream.model.ranking.ItemSource;
import io.factorstream.model.ranking.Ranking;
import io.factorstream.model.ranking.Recommender;
import io.factorstream.model.ranking.ScoreScale;
import io.factorstream.model.ranking.ScoredItem;
import io.factorstream.model.ranking.ThompsonSampler;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One of the rankings, set up for one chooser.
 *
 * @param knows the items that {@code score} takes
 * @param explainer what an item's reasons come from; null under a ranking that gives none
 */
record Ranker(
        ItemSource source,
        ScoreScale scale,
        Function<String, ScoredItem> score,
        Predicate<String> knows,
        @Nullable Function<String, ChoiceRanker> explainer) {
    static final String CHOICE = "choice";
    static final String THOMPSON = "thompson";
    /** The default comes first, and the one that is not for groups last. */
    static final List<String> NAMES = List.of(CHOICE, "blend", "rating", "lower-bound", THOMPSON);

    private static final Comparator<ScoredItem> BEST_FIRST =
            Comparator.comparingDouble(ScoredItem::score).reversed().thenComparing(ScoredItem::itemId);

    static Ranker of(Chooser chooser, String name, Occasion occasion, long seed, Function<History, Profile> profileOf) {
        ScoreScale ofRatings = ScoreScale.ofRatings(
                chooser.version().model().parameters().ratings().scale());
        Predictor predictor = chooser.predictor();
        if (name.equals(CHOICE) && chooser.version().hasChoices()) {
            return byChoice(chooser, occasion, profileOf);
        }
        if (name.equals(THOMPSON)) {
            ThompsonSampler sampler =
                    new ThompsonSampler(predictor, chooser.first(), occasion.context(), occasion.time(), seed);
            return new Ranker(sampler::top, ofRatings, sampler::score, predictor::knows, null);
        }
        Ranking ranking = name.equals(CHOICE) ? Ranking.BLEND : Inputs.constant(Ranking.class, name);
        ScoreScale scale = ranking == Ranking.BLEND ? ScoreScale.CHANCES : ofRatings;
        Group group = chooser.group(occasion);
        if (group != null) {
            return new Ranker(
                    (limit, eligible) -> group.top(ranking, limit, eligible),
                    scale,
                    id -> group.score(ranking, id),
                    predictor::knows,
                    null);
        }
        Recommender recommender =
                new Recommender(predictor, chooser.first(), ranking, occasion.context(), occasion.time());
        return new Ranker(recommender::top, scale, recommender::score, predictor::knows, null);
    }

    /** The ranking of these items alone, or of all for null. */
    ItemSource within(@Nullable Set<String> allowed) {
        if (allowed == null) {
            return source;
        }
        List<ScoredItem> all =
                allowed.stream().filter(knows).map(score).sorted(BEST_FIRST).toList();
        return (limit, eligible) -> all.stream()
                .filter(item -> eligible.test(item.itemId()))
                .limit(limit)
                .toList();
    }

    private static Ranker byChoice(Chooser chooser, Occasion occasion, Function<History, Profile> profileOf) {
        LiveChoices choices = chooser.version().choices();
        Predicate<String> knows = id -> choices.numberOf(id) >= 0;
        List<ChoiceRecommender> members = chooser.members().stream()
                .map(member -> new ChoiceRecommender(
                        choices,
                        profileOf.apply(member.history().get()),
                        chooser.predictor(),
                        member.posterior(),
                        occasion.context(),
                        occasion.time()))
                .toList();
        Group group = chooser.group(occasion);
        if (group == null) {
            ChoiceRecommender only = members.get(0);
            return new Ranker(
                    (limit, eligible) -> only.top(limit, item -> false, eligible),
                    ScoreScale.LOGARITHMS,
                    only::score,
                    knows,
                    id -> only.ranker());
        }
        GroupChoice together = new GroupChoice(
                choices,
                members.stream().map(ChoiceRecommender::ranker).toList(),
                group,
                Objects.requireNonNull(chooser.strategy()),
                chooser::hasTaken);
        return new Ranker(together::top, ScoreScale.LOGARITHMS, together::score, knows, together::keenestOn);
    }
}
