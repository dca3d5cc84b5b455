package io.factorstream.simulation;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import java.time.Instant;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** Users, items and ratings from a known model. Ids run from "1"; the same arguments always give the same data. */
public final class Simulation {
    public static final int MOST_USERS_OR_ITEMS = 100_000_000;
    public static final int MOST_RATINGS = 2_000_000_000;

    private static final long START = Instant.parse("2022-01-01T00:00:00Z").toEpochMilli();
    private static final long END = Instant.parse("2024-01-01T00:00:00Z").toEpochMilli();

    private final SimulatedTruth truth;
    private final SimulatedChoices choices;
    private final boolean stars;
    private final long historySeed;
    private final long futureSeed;

    private Simulation(int users, int items, long seed, SimulatedChoices.Pull pull) {
        if (Math.min(users, items) < 1 || Math.max(users, items) > MOST_USERS_OR_ITEMS) {
            throw new IllegalArgumentException("the numbers of users and items must be from 1 to " + MOST_USERS_OR_ITEMS
                    + ", but are " + users + " and " + items);
        }
        SplittableRandom random = new SplittableRandom(seed);
        this.truth = new SimulatedTruth(users, items, random.split());
        this.choices = new SimulatedChoices(truth, pull, random.split());
        this.stars = pull != SimulatedChoices.Pull.NONE;
        this.historySeed = random.nextLong();
        this.futureSeed = random.nextLong();
    }

    /** Like real ratings: whole stars from 1 to 5, and people lean towards rating what they like. */
    public static Simulation stars(int users, int items, long seed) {
        return new Simulation(users, items, seed, SimulatedChoices.Pull.TASTE);
    }

    /** The same stars, but people mostly take items of their favourite genre, so that their lists differ plainly. */
    public static Simulation fans(int users, int items, long seed) {
        return new Simulation(users, items, seed, SimulatedChoices.Pull.GENRE);
    }

    /** Exactly the model, for checking a fit: nothing is rounded or clipped, and taste does not choose the items. */
    public static Simulation gaussian(int users, int items, long seed) {
        return new Simulation(users, items, seed, SimulatedChoices.Pull.NONE);
    }

    /** The id of the user or item that {@link SimulatedTruth} numbers so. */
    public static String id(int number) {
        return Integer.toString(number + 1);
    }

    public SimulatedTruth truth() {
        return truth;
    }

    /** Age and country by user id. */
    public Map<String, Attributes> users() {
        return byId(truth.userCount(), truth::userAttributes);
    }

    /** Title, year and genres by item id. */
    public Map<String, Attributes> items() {
        return byId(truth.itemCount(), truth::itemAttributes);
    }

    private static Map<String, Attributes> byId(int count, IntFunction<Attributes> attributes) {
        Map<String, Attributes> byId = new LinkedHashMap<>();
        for (int number = 0; number < count; number++) {
            byId.put(id(number), attributes.apply(number));
        }
        return byId;
    }

    /** Throws unless there can be that many ratings of distinct pairs. */
    public void checkCount(long count) {
        long pairs = (long) truth.userCount() * truth.itemCount();
        if (count < 0 || count > Math.min(pairs, MOST_RATINGS)) {
            throw new IllegalArgumentException("cannot make " + count + " ratings: " + truth.userCount() + " users and "
                    + truth.itemCount() + " items allow from 0 to " + Math.min(pairs, MOST_RATINGS)
                    + " distinct pairs");
        }
    }

    /** Ratings of distinct pairs, in time order over 2022 and 2023. */
    public RatingTable ratings(int count) {
        RatingTable table = new RatingTable();
        forEachRating(count, table::add);
        return table;
    }

    /** The same as {@link #ratings}, holding only eight bytes for each. */
    public void forEachRating(int count, Consumer<Rating> action) {
        checkCount(count);
        SplittableRandom random = new SplittableRandom(historySeed);
        long[] pairs = choices.distinctPairs(count, random);
        for (int i = 0; i < count; i++) {
            long timestamp = START + (long) ((i + random.nextDouble()) / count * (END - START));
            action.accept(rate(pairs[i], timestamp, random));
        }
    }

    /** Further ratings without end, stamped by the clock. A pair that comes up again is a re-rating. */
    public Iterator<Rating> endless(LongSupplier clock) {
        SplittableRandom random = new SplittableRandom(futureSeed);
        return Stream.generate(() -> rate(choices.anyPair(random), clock.getAsLong(), random))
                .iterator();
    }

    private Rating rate(long pair, long timestamp, SplittableRandom random) {
        int user = SimulatedChoices.user(pair);
        int item = SimulatedChoices.item(pair);
        double value = random.nextGaussian(truth.mean(user, item), Math.sqrt(SimulatedTruth.NOISE_VARIANCE));
        return new Rating(id(user), id(item), stars ? RatingScale.FIVE_STARS.clip(Math.rint(value)) : value, timestamp);
    }

    /** What a shop would have seen in place of one of these ratings: a purchase, a view or a dislike. */
    public static Interaction asEvent(Rating rating) {
        String action = rating.value() >= 4 ? "buy" : "view";
        return new Interaction(
                rating.userId(), rating.itemId(), rating.value() <= 1 ? "dislike" : action, rating.timestamp());
    }
}
