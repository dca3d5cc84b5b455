package io.factorstream.model.ranking;

import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.choice.RelatedItems;
import io.factorstream.model.picks.History;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;

/** How much one item appeals to users, in terms that compare between them, as the scores of their lists do not. */
public final class ItemAppeal {
    /** A share is among so many of the user's best items. */
    public static final int RIVALS = 100;

    private static final int MOST_SIMILAR = 500;

    /** What each step back in a history keeps, in the half of a guess that goes by recent likes. */
    private static final double KEPT = 0.7;

    private final String itemId;
    private final Map<String, Double> similar = new HashMap<>();

    /** For an item that the choice model knows. */
    public ItemAppeal(LiveChoices choices, String itemId) {
        this.itemId = itemId;
        new RelatedItems(choices, itemId)
                .similar(MOST_SIMILAR, id -> true)
                .forEach(item -> similar.put(item.itemId(), item.score() * item.score()));
        similar.put(itemId, 1.0);
    }

    /** A quick stand-in for {@link #share}, to choose whom to work that out for: how like the item the user's likes are. */
    public double guess(History history) {
        double all = 0;
        double recent = 0;
        double recentWeight = 0;
        double left = 1;
        for (History.Entry like : history.likes()) {
            double likeness = similar.getOrDefault(like.itemId(), 0.0);
            all += likeness;
            recent += left * likeness;
            recentWeight += left;
            left *= KEPT;
        }
        return history.likes().isEmpty() ? 0 : all / history.likes().size() + recent / recentWeight;
    }

    /** The chance that the user takes this item next, if they take it or one of the best {@code offered} others. */
    public double share(ChoiceRecommender user, Predicate<String> offered) {
        double own = user.score(itemId).score();
        double others = user.ranker().top(RIVALS, item -> false, offered.and(id -> !id.equals(itemId))).stream()
                .mapToDouble(rival -> Math.exp(rival.score() - own))
                .sum();
        return 1 / (1 + others);
    }
}
