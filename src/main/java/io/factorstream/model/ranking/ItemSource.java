package io.factorstream.model.ranking;

import java.util.List;
import java.util.function.Predicate;

/** Anything that ranks the catalogue. */
public interface ItemSource {
    /** The best {@code limit} of the items that {@code eligible} accepts, best first and equal ones by id. */
    List<ScoredItem> top(int limit, Predicate<String> eligible);
}
