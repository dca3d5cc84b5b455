package io.factorstream.evaluation;

import io.factorstream.inference.RowsByUser;
import io.factorstream.model.Interaction;
import io.factorstream.model.InteractionTable;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingTable;
import io.factorstream.model.arrival.Pair;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.picks.Pick;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Ratings and events, either of which may be empty, by user. */
public final class Log {
    private final RatingTable ratings;
    private final InteractionTable events;
    private final RowsByUser ratingRows;
    private final RowsByUser eventRows;

    public Log(RatingTable ratings, InteractionTable events) {
        this.ratings = ratings;
        this.events = events;
        this.ratingRows = new RowsByUser(ratings.userIds(), ratings.size(), ratings::user);
        this.eventRows = new RowsByUser(events.userIds(), events.size(), events::user);
    }

    public RatingTable ratings() {
        return ratings;
    }

    public InteractionTable events() {
        return events;
    }

    /** The ratings come first, then the events. */
    public int size() {
        return ratings.size() + events.size();
    }

    public boolean isRating(int row) {
        return row < ratings.size();
    }

    long timestamp(int row) {
        return isRating(row) ? ratings.timestamp(row) : events.timestamp(row - ratings.size());
    }

    String itemId(int row) {
        return isRating(row)
                ? ratings.itemIds().get(ratings.item(row))
                : events.itemIds().get(events.item(row - ratings.size()));
    }

    String userId(int row) {
        return isRating(row)
                ? ratings.userIds().get(ratings.user(row))
                : events.userIds().get(events.user(row - ratings.size()));
    }

    public Interaction event(int row) {
        return events.get(row - ratings.size());
    }

    IntStream rowsOf(String userId) {
        return IntStream.concat(ratingRows.of(userId), eventRows.of(userId).map(row -> ratings.size() + row));
    }

    /** The rows from oldest to newest, and in the tables' order where times are equal or were made up. */
    public int[] timeOrder(boolean timed) {
        int[] order = IntStream.range(0, size()).toArray();
        IntArrays.stableSort(order, (a, b) -> timed ? Long.compare(timestamp(a), timestamp(b)) : 0);
        return order;
    }

    public List<String> userIds() {
        return Stream.concat(ratings.userIds().stream(), events.userIds().stream())
                .distinct()
                .toList();
    }

    List<Rating> ratingsOf(String userId) {
        return ratingRows.of(userId).mapToObj(ratings::get).toList();
    }

    Stream<String> itemsRatedBy(String userId) {
        return ratingRows.of(userId).mapToObj(this::itemId);
    }

    List<Pick> picksOf(String userId, ActionWeights actions) {
        return Pair.picksOf(
                Pair.byItem(
                        ratingsOf(userId),
                        eventRows.of(userId).mapToObj(events::get).toList()),
                actions);
    }

    /** The rows that {@code keep} accepts, in their order; or, {@code byUser}, with each user's ratings in theirs. */
    Log filter(IntPredicate keep, boolean byUser) {
        InteractionTable keptEvents = new InteractionTable();
        IntStream.range(ratings.size(), size()).filter(keep).forEach(row -> keptEvents.add(event(row)));
        RatingTable kept = ratings.filter(keep);
        return new Log(byUser ? kept.sortByUser() : kept, keptEvents);
    }
}
