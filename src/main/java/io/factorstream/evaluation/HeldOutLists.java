package io.factorstream.evaluation;

import io.factorstream.inference.OfflineModel;
import io.factorstream.inference.TrainingSet;
import io.factorstream.model.Attributes;
import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.choice.PlainLists;
import io.factorstream.model.choice.RankedItem;
import io.factorstream.model.choice.fit.ChoiceFit;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.picks.History;
import io.factorstream.model.picks.Liking;
import io.factorstream.model.picks.Pick;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.ranking.ChoiceRecommender;
import io.factorstream.model.version.ModelVersion;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fits the choice model to a training log, and scores the lists that the service would give after that sweep. */
public final class HeldOutLists {
    /** Lists are made on all cores, this many users at a time. */
    private static final int USERS_AT_ONCE = 2000;

    private static final int VERY_MANY = 50_000;
    private static final int SAMPLE = 10_000;

    private final Log training;
    private final ActionWeights actions;
    private final TrainingSet described;
    private final ModelVersion ratingModel;
    private final @Nullable OfflineModel ranker;

    /** An entry in a list. */
    public record Listed(String itemId, double score) {}

    /** Makes one user's list from their training picks, without those. */
    private interface Lister {
        List<Listed> top(String userId, List<Pick> picks, Predicate<String> eligible);
    }

    private record Lists(
            String userId, List<Listed> model, List<String> popular, List<String> trending, Set<String> relevant) {}

    /**
     * {@code described} holds the attributes, and {@code ratingModel} was fitted to the log's ratings.
     *
     * @param ranker whose own ranking is scored, or null for the service's default
     */
    public HeldOutLists(
            Log training,
            ActionWeights actions,
            TrainingSet described,
            ModelVersion ratingModel,
            @Nullable OfflineModel ranker) {
        this.training = training;
        this.actions = actions;
        this.described = described;
        this.ratingModel = ratingModel;
        this.ranker = ranker;
    }

    private LiveChoices fit() {
        return new LiveChoices(new ChoiceFit(
                        actions,
                        Liking.of(ratingModel.parameters().ratings()),
                        ratingModel.parameters().spec().seed())
                .upTo(ranker == null ? ChoiceFit.Stage.WEIGHTS : ChoiceFit.Stage.CROWD)
                .fit(training.userIds(), userId -> training.picksOf(userId, actions), described.items()));
    }

    /** All the test users, or an even sample of them where they are more than {@code most}, or by default very many. */
    public static List<String> usersToList(Log test, @Nullable Integer most) {
        List<String> all = test.userIds();
        int wanted =
                Math.min(all.size(), Objects.requireNonNullElse(most, all.size() > VERY_MANY ? SAMPLE : VERY_MANY));
        return LongStream.range(0, wanted)
                .mapToObj(n -> all.get((int) (n * all.size() / wanted)))
                .toList();
    }

    private Lister byChoice(LiveChoices choices) {
        Predictor predictor = new Predictor(ratingModel);
        return (userId, picks, eligible) -> {
            UserPosterior user = UserPosterior.of(ratingModel, described.user(userId), training.ratingsOf(userId));
            IntSet taken = IntOpenHashSet.toSet(picks.stream().mapToInt(pick -> choices.numberOf(pick.itemId())));
            return new ChoiceRecommender(
                            choices,
                            History.of(userId, choices.model().parameters().liking(), picks),
                            predictor,
                            user,
                            Attributes.NONE,
                            UserPosterior.NO_TIME)
                    .ranker().top(ListScores.LENGTH, taken::contains, eligible).stream()
                            .map(item -> new Listed(item.itemId(), item.score()))
                            .toList();
        };
    }

    private static Lister by(OfflineModel model) {
        return (userId, picks, eligible) -> model.user(userId).top(ListScores.LENGTH, eligible).stream()
                .map(item -> new Listed(item.itemId(), item.score()))
                .toList();
    }

    /**
     * Ranks, for each of these test users, every item that they have not taken in training. A test item is relevant if it is rated at
     * least {@code relevantFrom}, or has no rating and an event of positive weight.
     *
     * @param listener hears of every test user's list, in order; without one, only those that can be scored are made
     */
    public ListComparison score(
            Log test, List<String> userIds, double relevantFrom, @Nullable BiConsumer<String, List<Listed>> listener) {
        if (userIds.isEmpty()) {
            return new ListComparison(0);
        }
        LiveChoices choices = fit();
        Lister lister = ranker == null ? byChoice(choices) : by(ranker);
        List<String> popular = byCount(choices);
        List<String> trending = PlainLists.trending(choices, choices.size(), id -> true).stream()
                .map(RankedItem::itemId)
                .toList();
        ListComparison comparison = new ListComparison(choices.size());
        for (int from = 0; from < userIds.size(); from += USERS_AT_ONCE) {
            List<Lists> batch = userIds.subList(from, Math.min(userIds.size(), from + USERS_AT_ONCE)).parallelStream()
                    .map(userId -> {
                        List<Pick> picks = training.picksOf(userId, actions);
                        Set<String> taken = picks.stream().map(Pick::itemId).collect(Collectors.toSet());
                        Predicate<String> eligible = item -> !taken.contains(item);
                        Set<String> relevant = relevantTo(userId, test, relevantFrom)
                                .filter(eligible)
                                .collect(Collectors.toSet());
                        return new Lists(
                                userId,
                                relevant.isEmpty() && listener == null
                                        ? List.of()
                                        : lister.top(userId, picks, eligible),
                                head(popular, eligible),
                                head(trending, eligible),
                                relevant);
                    })
                    .toList();
            for (Lists lists : batch) {
                if (!lists.relevant().isEmpty()) {
                    comparison
                            .model()
                            .add(lists.model().stream().map(Listed::itemId).toList(), lists.relevant());
                    comparison.popularity().add(lists.popular(), lists.relevant());
                    comparison.trend().add(lists.trending(), lists.relevant());
                }
                if (listener != null) {
                    listener.accept(lists.userId(), lists.model());
                }
            }
        }
        return comparison;
    }

    private Stream<String> relevantTo(String userId, Log test, double relevantFrom) {
        return test.picksOf(userId, actions).stream()
                .filter(pick -> pick.rated() ? pick.strength() >= relevantFrom : pick.strength() > 0)
                .map(Pick::itemId);
    }

    /** By ratings, whatever their value, where there are no events; otherwise by takers. */
    private List<String> byCount(LiveChoices choices) {
        if (!training.events().isEmpty()) {
            return PlainLists.mostTaken(choices, choices.size(), id -> true).stream()
                    .map(RankedItem::itemId)
                    .toList();
        }
        return described.counts(Source.ITEM).entrySet().stream()
                .sorted(Map.Entry.<String, Integer>comparingByValue()
                        .reversed()
                        .thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey)
                .toList();
    }

    private static List<String> head(List<String> all, Predicate<String> eligible) {
        return all.stream().filter(eligible).limit(ListScores.LENGTH).toList();
    }
}
