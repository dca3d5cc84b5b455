package io.factorstream.stream.users;

import io.factorstream.model.Attributes;
import io.factorstream.model.arrival.HeldItems;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.ranking.ChoiceRecommender;
import io.factorstream.model.ranking.Ranking;
import io.factorstream.model.ranking.Recommender;
import io.factorstream.model.ranking.ScoredItem;
import io.factorstream.publication.Catalogue;
import io.factorstream.publication.UserRecords;
import io.factorstream.stream.pacing.TimeBudget;
import io.factorstream.stream.topics.TaskOutput;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the users' prediction topic current. A changed posterior goes out in the transaction that changed it. Searching
 * the catalogue for a user's best items gets a bounded share of the time, and beyond it is left to the {@link Republisher}.
 */
final class UserPublisher {
    /** A longer history makes a search slow enough to delay the commit, so it waits for a tick. */
    private static final int MAX_PAIRS_FOR_SEARCH_ON_ARRIVAL = 2000;

    private final Catalogue catalogue;
    private final TimeBudget budget;
    private final int topItems;
    private final TaskOutput output;
    private final OpenUsers users;
    private final SearchQueue awaitingSearch = new SearchQueue();
    private boolean overflowed;

    UserPublisher(Catalogue catalogue, TimeBudget budget, int topItems, TaskOutput output, OpenUsers users) {
        this.catalogue = catalogue;
        this.budget = budget;
        this.topItems = topItems;
        this.output = output;
        this.users = users;
    }

    void publish(OpenUser user) {
        String topic = output.layout().userPredictions();
        UserState state = user.state;
        if (user.erased || (user.wasKnown && !state.isKnown())) {
            output.send(output.topics().histories(), output.partition(), user.id, null);
        }
        if (!state.isKnown()) {
            if (user.wasKnown || user.erased) {
                output.send(topic, output.partition(), user.id, null);
            }
            return;
        }
        searchIfAffordable(user);
        if (!state.topIsCurrent) {
            overflowed |= !awaitingSearch.offer(user.id, hasLongHistory(user), System.nanoTime());
        }
        var record =
                UserRecords.toRecord(user.id, user.version, user.live.posterior(), scoreTop(user), state.topIsCurrent);
        output.send(topic, output.partition(), user.id, output.codec().user(record));
        if (user.searched && state.topIsCurrent && user.version.hasChoices()) {
            output.send(
                    output.topics().histories(),
                    output.partition(),
                    user.id,
                    output.codec()
                            .history(UserRecords.toRecord(
                                    user.id,
                                    user.live.history(),
                                    user.live.posterior().habits(),
                                    user.version)));
        }
    }

    /** Spares the user a second record, which a search in the background would cost. */
    void searchIfAffordable(OpenUser user) {
        if (user.changed
                && !user.state.topIsCurrent
                && users.isCurrent(user)
                && !hasLongHistory(user)
                && !budget.backlog().isPressed()
                && budget.searchTime().isOpen()) {
            long start = System.nanoTime();
            search(user);
            budget.searchTime().spend((double) (System.nanoTime() - start));
        }
    }

    private static boolean hasLongHistory(OpenUser user) {
        return user.live.pairCount() > MAX_PAIRS_FOR_SEARCH_ON_ARRIVAL;
    }

    /** Scoring by the choice model costs as much as searching, so the last search's scores stand beside fresh predictions. */
    private List<ScoredItem> scoreTop(OpenUser user) {
        Predictor predictor = user.version.predictor();
        long now = System.currentTimeMillis();
        Recommender blend = user.version.hasChoices() ? null : blend(user);
        List<ScoredItem> top = new ArrayList<>(user.state.top.size());
        user.state.top.forEach((itemId, score) -> {
            if (!catalogue.isWithdrawn(itemId)) {
                top.add(
                        blend != null
                                ? blend.score(itemId)
                                : new ScoredItem(
                                        itemId,
                                        score,
                                        predictor.predict(user.live.posterior(), itemId, Attributes.NONE, now)));
            }
        });
        top.sort(Comparator.comparingDouble(ScoredItem::score).reversed());
        return top;
    }

    void search(OpenUser user) {
        HeldItems held = user.live.held();
        Predicate<String> eligible = id -> !held.isTaken(id) && !catalogue.isWithdrawn(id);
        Map<String, Double> top = user.state.top;
        top.clear();
        if (user.version.hasChoices()) {
            new ChoiceRecommender(
                            user.version.choices(),
                            held.history(),
                            user.version.predictor(),
                            user.live.posterior(),
                            Attributes.NONE,
                            UserPosterior.NO_TIME)
                    .ranker()
                    .top(topItems, held::isTakenAt, eligible)
                    .forEach(item -> top.put(item.itemId(), item.score()));
        } else {
            blend(user).top(topItems, eligible).forEach(item -> top.put(item.itemId(), item.score()));
        }
        user.state.topIsCurrent = true;
        user.searched = true;
    }

    private static Recommender blend(OpenUser user) {
        return new Recommender(
                user.version.predictor(),
                user.live.posterior(),
                Ranking.BLEND,
                Attributes.NONE,
                System.currentTimeMillis());
    }

    boolean hasQueue() {
        return !awaitingSearch.isEmpty();
    }

    /** Null if no search is due. */
    @Nullable
    String nextQueued(long nanoTime) {
        return awaitingSearch.poll(nanoTime);
    }

    /** Whether a user has found no room in the queue since the last call. */
    boolean takeOverflow() {
        boolean result = overflowed;
        overflowed = false;
        return result;
    }
}
