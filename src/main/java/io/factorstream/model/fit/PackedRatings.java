package io.factorstream.model.fit;

import io.factorstream.model.Attributes;
import io.factorstream.model.IdIndex;
import io.factorstream.model.Rating;
import io.factorstream.model.covariates.Census;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.tuning.RecentLevels;
import it.unimi.dsi.fastutil.chars.CharArrayList;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Some users' ratings in primitive arrays, 8 bytes each as a rule, grouped by user and in time order within a user. */
public final class PackedRatings {
    private static final Comparator<Rating> BY_TIME =
            Comparator.comparingLong(Rating::timestamp).thenComparing(Rating::itemId);

    final List<String> userIds = new ArrayList<>();
    final List<Attributes> userAttributes = new ArrayList<>();
    final IdIndex itemIds = new IdIndex();

    /** User u's ratings are those from starts[u] up to starts[u + 1]. */
    final IntArrayList starts = IntArrayList.of(0);

    final IntArrayList items;
    final RatingValues values;

    /** Each rating's day, where the model can drift. */
    final CharArrayList days;

    /** The ratings' times, for the users whom {@link Replay} may draw. */
    private final Int2ObjectMap<long[]> times = new Int2ObjectOpenHashMap<>();

    /** Positions in {@link #distinctContexts}; empty unless the model names a context covariate. */
    final IntArrayList contexts = new IntArrayList();

    final List<Attributes> distinctContexts = new ArrayList<>();
    final Census census = new Census();

    private final ModelSpec spec;
    private final boolean keepsContext;
    private final Map<Attributes, Integer> contextPositions = new HashMap<>();

    public PackedRatings(ModelSpec spec, int expectedRatings) {
        this.spec = spec;
        this.keepsContext = spec.usesContext();
        this.items = new IntArrayList(expectedRatings);
        this.values = new RatingValues(expectedRatings);
        this.days = new CharArrayList(spec.learnsPriors() ? expectedRatings : 0);
    }

    /** Adds a user once, with at most one rating per item. A user without ratings takes no part in a fit. */
    public void addUser(String userId, Attributes attributes, List<Rating> ratings) {
        if (ratings.isEmpty()) {
            return;
        }
        userIds.add(userId);
        userAttributes.add(attributes);
        census.users++;
        census.add(spec, Source.USER, attributes);
        List<Rating> inOrder = new ArrayList<>(ratings);
        inOrder.sort(BY_TIME);
        for (Rating rating : inOrder) {
            items.add(itemIds.intern(rating.itemId()));
            values.add(rating.value());
            census.ratings.add(rating.value());
            census.values.add(rating.value());
            if (spec.learnsPriors()) {
                census.times.add((double) rating.timestamp());
                days.add(RecentLevels.dayOf(rating.timestamp()));
            }
            if (keepsContext) {
                addContext(rating.context());
            }
        }
        starts.add(items.size());
        // The sample only narrows as more ratings and users are counted, here and in other shards.
        if (Replay.draws(spec, userId, items.size(), users())) {
            times.put(users() - 1, inOrder.stream().mapToLong(Rating::timestamp).toArray());
        }
    }

    private void addContext(Attributes context) {
        Map<String, Object> named = new HashMap<>(context.asMap());
        named.keySet().removeIf(name -> !spec.names(Source.CONTEXT, name));
        Attributes used = Attributes.of(named);
        census.add(spec, Source.CONTEXT, used);
        contexts.add((int) contextPositions.computeIfAbsent(used, key -> {
            distinctContexts.add(key);
            return distinctContexts.size() - 1;
        }));
    }

    int users() {
        return userIds.size();
    }

    /** The ratings of a user whom {@link Replay} draws. */
    List<Rating> ratingsOf(int user) {
        List<Rating> ratings = new ArrayList<>();
        long[] millis = times.get(user);
        for (int n = starts.getInt(user); n < starts.getInt(user + 1); n++) {
            long time = millis[n - starts.getInt(user)];
            Attributes context = keepsContext ? distinctContexts.get(contexts.getInt(n)) : Attributes.NONE;
            ratings.add(new Rating(userIds.get(user), itemIds.id(items.getInt(n)), values.get(n), time, context));
        }
        return ratings;
    }
}
