package io.factorstream.stream.users;

import io.factorstream.model.choice.PlainLists;
import io.factorstream.model.choice.RankedItem;
import io.factorstream.model.picks.Liking;
import io.factorstream.model.picks.Pick;
import io.factorstream.publication.Catalogue;
import io.factorstream.publication.Publication;
import io.factorstream.stream.pacing.Backlog;
import io.factorstream.stream.status.ListHits;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Collectors;

/** Notes whether what a user takes was in their published list, and whether it was among as many trending items. */
final class ListScorer {
    private static final int PLACES = 10;

    /** Enough to fill the places for a user who has taken most of what is trending. */
    private static final int TRENDING_KEPT = 500;

    /** Finding what is trending reads the whole catalogue, so it is kept for this many times as long as that took. */
    private static final int REST = 500;

    private final Catalogue catalogue;
    private final Backlog backlog;
    private final ListHits hits;
    private Set<String> trending = Set.of();
    private long trendingVersion = -1;
    private long trendingUntil;

    ListScorer(Catalogue catalogue, Backlog backlog, ListHits hits) {
        this.catalogue = catalogue;
        this.backlog = backlog;
        this.hits = hits;
    }

    /** Call it before the pick is applied. A backlog is mostly a file being loaded, whose users never saw these lists. */
    void score(OpenUser user, Pick pick) {
        int places = Math.min(PLACES, user.state.top.size());
        if (places == 0 || backlog.isBehind() || !user.version.hasChoices()) {
            return;
        }
        String itemId = pick.itemId();
        Liking liking = user.version.choices().model().parameters().liking();
        if (liking.weightOf(pick.rated(), pick.strength()) < 0 || user.live.hasTaken(itemId)) {
            return;
        }
        Set<String> trend = trending(user.version);
        hits.add(
                user.state.top.keySet().stream().limit(places).anyMatch(itemId::equals),
                trend.contains(itemId)
                        && trend.stream()
                                .filter(id -> !user.live.hasTaken(id))
                                .limit(places)
                                .anyMatch(itemId::equals));
    }

    private Set<String> trending(Publication version) {
        long start = System.nanoTime();
        if (version.number() != trendingVersion || start - trendingUntil > 0) {
            trending = PlainLists.trending(version.choices(), TRENDING_KEPT, id -> !catalogue.isWithdrawn(id)).stream()
                    .map(RankedItem::itemId)
                    .collect(Collectors.toCollection(LinkedHashSet::new));
            trendingVersion = version.number();
            trendingUntil = start + REST * (System.nanoTime() - start);
        }
        return trending;
    }
}
