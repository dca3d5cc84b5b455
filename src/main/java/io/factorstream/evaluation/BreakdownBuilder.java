package io.factorstream.evaluation;

import io.factorstream.model.RatingScale;
import io.factorstream.model.linalg.Moments;
import io.factorstream.model.posterior.Forecast;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.values.ValueSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Sorts scored ratings into a {@link Breakdown}. Not thread-safe. */
final class BreakdownBuilder {
    private static final int[] BANDS = {0, 1, 3, 10, 30, 100, 300};

    /** A user with fewer ratings is new, and such an item is rare. */
    private static final int FEW = 10;
    /** A user with this many is heavy, and such an item is popular. */
    private static final int MANY = 100;
    /** Steady and erratic are the outer quarters, by the spread of their history, of ratings by users with this many. */
    private static final int ENOUGH_FOR_SPREAD = 20;

    private final Errors all = new Errors();
    private final Map<Breakdown.Group, Errors> groups = new EnumMap<>(Breakdown.Group.class);
    private final List<Breakdown.Band> byUser = bands();
    private final List<Breakdown.Band> byItem = bands();
    private final List<Spread> spreads = new ArrayList<>();
    private final @Nullable ValueScores values;

    private record Spread(double variance, double rating, Prediction prediction) {}

    BreakdownBuilder(ValueSet set, RatingScale scale) {
        this.values = set.isEmpty() ? null : new ValueScores(set, scale);
        for (Breakdown.Group group : Breakdown.Group.values()) {
            groups.put(group, new Errors());
        }
    }

    private static List<Breakdown.Band> bands() {
        return Arrays.stream(BANDS)
                .mapToObj(from -> new Breakdown.Band(from, new Errors()))
                .toList();
    }

    void add(double rating, Forecast forecast, Moments usersRatings, int itemsRatings) {
        Prediction prediction = forecast.prediction();
        long given = usersRatings.count;
        all.add(rating, prediction);
        bandOf(byUser, given).add(rating, prediction);
        bandOf(byItem, itemsRatings).add(rating, prediction);
        if (given < FEW || given >= MANY) {
            addTo(given < FEW ? Breakdown.Group.NEW_USERS : Breakdown.Group.HEAVY_USERS, rating, prediction);
        }
        if (itemsRatings < FEW || itemsRatings >= MANY) {
            addTo(itemsRatings < FEW ? Breakdown.Group.RARE_ITEMS : Breakdown.Group.POPULAR_ITEMS, rating, prediction);
        }
        if (given >= ENOUGH_FOR_SPREAD) {
            spreads.add(new Spread(usersRatings.squares / (double) given, rating, prediction));
        }
        if (values != null) {
            values.add(rating, forecast);
        }
    }

    private void addTo(Breakdown.Group group, double rating, Prediction prediction) {
        Objects.requireNonNull(groups.get(group)).add(rating, prediction);
    }

    private static Errors bandOf(List<Breakdown.Band> bands, long history) {
        int found = Arrays.binarySearch(BANDS, (int) Math.min(Integer.MAX_VALUE, history));
        return bands.get(found >= 0 ? found : -found - 2).errors();
    }

    /** Call it once. */
    Breakdown build() {
        spreads.sort(Comparator.comparingDouble(Spread::variance));
        for (int n = 0; n < spreads.size() / 4; n++) {
            Spread steady = spreads.get(n);
            Spread erratic = spreads.get(spreads.size() - 1 - n);
            addTo(Breakdown.Group.STEADY_USERS, steady.rating(), steady.prediction());
            addTo(Breakdown.Group.ERRATIC_USERS, erratic.rating(), erratic.prediction());
        }
        return new Breakdown(all, groups, byUser, byItem, values);
    }
}
