package io.factorstream.model.ranking;

import io.factorstream.model.arrival.Pair;
import io.factorstream.model.picks.ActionWeights;
import java.util.HashMap;
import java.util.Map;

/** What was shown to a user, who has done nothing with it since. */
public final class Ignored {

    private Ignored() {}

    /** When each such item was last shown, which is what an action of no weight says. */
    public static Map<String, Long> among(Map<String, Pair> pairs, ActionWeights actions) {
        Map<String, Long> ignored = new HashMap<>();
        pairs.forEach((itemId, pair) -> {
            long shownAt = Pair.NEVER;
            long answeredAt = pair.isRated() ? pair.ratedAt() : Pair.NEVER;
            for (Pair.Deed deed : pair.deeds()) {
                if (!deed.retracted() && actions.weightOf(deed.action()) == 0) {
                    shownAt = Math.max(shownAt, deed.timestamp());
                } else if (!deed.retracted()) {
                    answeredAt = Math.max(answeredAt, deed.timestamp());
                }
            }
            if (shownAt > answeredAt) {
                ignored.put(itemId, shownAt);
            }
        });
        return ignored;
    }
}
