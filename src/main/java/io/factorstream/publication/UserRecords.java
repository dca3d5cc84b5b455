package io.factorstream.publication;

import static io.factorstream.publication.Numbers.list;

import io.factorstream.avro.TopItem;
import io.factorstream.avro.UserHistory;
import io.factorstream.avro.UserPrediction;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.picks.History;
import io.factorstream.model.posterior.Habits;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.ranking.ScoredItem;
import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A user's posterior and history as Avro. */
public final class UserRecords {
    private static final int MOST_ID_CHARS = 50_000;

    private UserRecords() {}

    public static UserPrediction toRecord(
            String userId, Publication publication, UserPosterior user, List<ScoredItem> top, boolean topIsCurrent) {
        int dim = user.mean().length;
        double[] triangle = new double[dim * (dim + 1) / 2];
        for (int r = 0; r < dim; r++) {
            System.arraycopy(user.covariance(), r * dim, triangle, r * (r + 1) / 2, r + 1);
        }
        List<TopItem> items = new ArrayList<>(top.size());
        for (ScoredItem item : top) {
            items.add(new TopItem(
                    item.itemId(),
                    item.score(),
                    item.prediction().mean(),
                    item.prediction().stddev()));
        }
        return new UserPrediction(
                userId,
                publication.number(),
                user.ratings(),
                list(user.mean()),
                list(triangle),
                list(user.pattern()),
                predictionsUseCovariates(publication.model().design()) ? list(user.covariates()) : List.of(),
                user.recentShift(),
                user.lastRatedAt(),
                items,
                topIsCurrent);
    }

    /** Otherwise a user's attributes stay off the topic: the posterior already holds all that they say. */
    private static boolean predictionsUseCovariates(Design design) {
        int userColumns = design.encoding(Source.USER).width();
        for (int[] columns : List.of(design.fixedColumns(), design.slopeColumns())) {
            for (int column : columns) {
                if (column != Design.CONSTANT && column < userColumns) {
                    return true;
                }
            }
        }
        return false;
    }

    /** It leaves out the oldest items if their ids would not fit a record. */
    public static UserHistory toRecord(String userId, History history, Habits habits, Publication version) {
        List<String> itemIds = new ArrayList<>();
        FloatArrayList weights = new FloatArrayList();
        for (List<History.Entry> entries : List.of(history.likes(), history.dislikes())) {
            int room = MOST_ID_CHARS;
            for (int n = 0; n < entries.size() && room > 0; n++) {
                itemIds.add(entries.get(n).itemId());
                weights.add((float) entries.get(n).weight());
                room -= entries.get(n).itemId().length();
            }
        }
        History.Entry last = history.likes().isEmpty() ? null : history.likes().get(0);
        List<String> labels =
                version.model().parameters().tuning().values().values().labels();
        Map<String, Integer> given = new LinkedHashMap<>();
        for (int n = 0; n < habits.given().length; n++) {
            if (habits.given()[n] > 0) {
                given.put(labels.get(n), (int) habits.given()[n]);
            }
        }
        return new UserHistory(
                userId,
                itemIds,
                weights,
                last == null ? 0 : last.time(),
                last != null && last.rated(),
                habits.noise(),
                habits.drift(),
                given);
    }
}
