package io.factorstream.http.routes;

import io.factorstream.http.lists.Warning;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.picks.Pick;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.ranking.ScoredItem;
import io.factorstream.model.version.Drift;
import io.factorstream.publication.Catalogue;
import io.factorstream.stream.status.ClusterStatus;
import io.factorstream.stream.status.ListHits;
import io.factorstream.stream.status.SweepOutcome;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the routes answer. A null field is left out. */
final class Answers {
    private Answers() {}

    record Accepted(int accepted) {}

    record Health(String status, @Nullable List<String> problems) {}

    /** {@code score} is what a ranked list is ordered by. */
    record Scored(
            String itemId,
            @Nullable String title,
            @Nullable Double score,
            double mean,
            double stddev,
            double lower,
            double upper,
            @Nullable List<ListedReason> reasons) {
        Scored with(List<ListedReason> why) {
            return new Scored(itemId, title, score, mean, stddev, lower, upper, why);
        }

        static Scored of(Catalogue catalogue, String itemId, @Nullable Double score, Prediction prediction) {
            return new Scored(
                    itemId,
                    titleOf(catalogue, itemId),
                    score,
                    prediction.mean(),
                    prediction.stddev(),
                    prediction.lower(),
                    prediction.upper(),
                    null);
        }

        static List<Scored> all(Catalogue catalogue, List<ScoredItem> items) {
            return items.stream()
                    .map(item -> of(catalogue, item.itemId(), item.score(), item.prediction()))
                    .toList();
        }
    }

    record ScoredList(
            List<Scored> items,
            long modelVersion,
            boolean stale,
            @Nullable Long seed,
            @Nullable String nextCursor,
            @Nullable Boolean depthReached,
            @Nullable List<Warning> warnings) {
        ScoredList(List<Scored> items, long modelVersion, boolean stale) {
            this(items, modelVersion, stale, null, null, null, null);
        }
    }

    /**
     * @param takers the users who have rated it or have an event of it, dislikes aside
     * @param score what a trending list, or one of what comes next, is ordered by
     */
    record Listed(
            String itemId,
            @Nullable String title,
            long ratings,
            @Nullable Integer takers,
            @Nullable Double similarity,
            @Nullable Double score,
            @Nullable Long firstSeenAt,
            @Nullable Boolean withdrawn) {}

    record ItemList(
            List<Listed> items,
            long modelVersion,
            @Nullable String nextCursor,
            @Nullable Boolean depthReached,
            @Nullable List<Warning> warnings) {}

    /** {@code mean} and {@code covariance} are over the factors, then the intercept, then any slopes. */
    record User(
            String userId,
            Map<String, Object> attributes,
            int ratings,
            int interactions,
            double[] mean,
            double[][] covariance,
            double noise,
            long modelVersion,
            boolean known,
            @Nullable List<String> visitorIds,
            boolean stale) {}

    record Rated(
            String itemId,
            @Nullable String title,
            double rating,
            long timestamp,
            @Nullable Map<String, Object> context) {
        static Rated of(Rating rating, @Nullable String title) {
            return new Rated(
                    rating.itemId(),
                    title,
                    rating.value(),
                    rating.timestamp(),
                    rating.context().isEmpty() ? null : plain(rating.context()));
        }
    }

    record RatedList(
            List<Rated> items,
            int ratings,
            boolean stale,
            @Nullable String nextCursor) {}

    /** All that a posterior and a list are computed from. An instance of the first release sends no picks. */
    record History(
            Map<String, Object> attributes,
            List<Rated> ratings,
            @Nullable List<Pick> picks,
            @Nullable Map<String, Long> ignored,
            boolean stale) {}

    record Done(
            String itemId,
            @Nullable String title,
            @Nullable String action,
            long timestamp,
            @Nullable Map<String, Object> context) {}

    /** The latest of each action on each item. */
    record DoneList(
            List<Done> items,
            int interactions,
            boolean stale,
            @Nullable String nextCursor) {}

    record Item(
            String itemId,
            @Nullable String title,
            Map<String, Object> attributes,
            long ratings,
            long interactions,
            boolean withdrawn,
            double[] loadings,
            double[] loadingVariances,
            @Nullable Double intercept,
            @Nullable Double interceptVariance,
            long modelVersion) {}

    /** The five parts from {@code prior} to {@code ratingsTotal} add up to {@code unclippedMean}. */
    record Explained(
            String userId,
            String itemId,
            @Nullable String title,
            double mean,
            double unclippedMean,
            double stddev,
            double lower,
            double upper,
            double prior,
            double covariates,
            double itemIntercept,
            double recentShift,
            double ratingsTotal,
            List<Effect> ratings,
            int otherRatings,
            double otherRatingsEffect,
            long modelVersion,
            boolean stale) {}

    record Effect(String itemId, @Nullable String title, double rating, double expected, double effect) {}

    record Sweep(
            String result,
            @Nullable Long modelVersion,
            @Nullable Integer iterations,
            @Nullable Long startedAt,
            @Nullable Long finishedAt,
            @Nullable String detail) {
        static final Sweep REQUESTED = new Sweep("requested", null, null, null, null, null);

        static Sweep of(SweepOutcome outcome) {
            return new Sweep(
                    outcome.result().name().toLowerCase(Locale.ROOT),
                    outcome.version(),
                    outcome.iterations(),
                    outcome.startedAt(),
                    outcome.finishedAt(),
                    outcome.detail().isEmpty() ? null : outcome.detail());
        }
    }

    /** {@code objective} is that of the sweep under way. */
    record Sweeps(
            String state,
            List<Double> objective,
            @Nullable Sweep last,
            long published,
            long refused,
            long restarted,
            boolean paused) {}

    record Status(
            long ratings,
            long interactions,
            long users,
            long items,
            long rejected,
            long lag,
            long modelVersion,
            @Nullable Long restoredFrom,
            long events,
            long delayed,
            long changesSinceVersion,
            long republishedVersion,
            @Nullable Double rmse,
            @Nullable Double coverage,
            ListHits.@Nullable Rates liveLists,
            long mergedIds,
            Sweeps sweeps,
            int partitions,
            boolean ready,
            long expired,
            List<ClusterStatus.Rejection> rejections,
            List<String> problems) {}

    record Estimate(double estimate) {}

    record Variances(double user, double item, double residual) {}

    /** The shares of recent errors that move users' and items' levels. */
    record Drifts(double users, double items, double halfLifeDays) {
        static Drifts of(Drift drift) {
            return new Drifts(drift.users(), drift.items(), drift.halfLife() / Drift.DAY_MILLIS);
        }
    }

    record Model(
            long modelVersion,
            long createdAt,
            String model,
            int rank,
            boolean rankChosen,
            RatingScale scale,
            long ratings,
            long users,
            long items,
            Map<String, Estimate> coefficients,
            Variances variances,
            double[][] userCovariance,
            double[][] itemCovariance,
            double recencyWeight,
            Drifts drift,
            List<Double> objective,
            boolean converged,
            boolean warm,
            List<String> notes,
            @Nullable ListModel lists) {}

    static @Nullable String titleOf(Catalogue catalogue, String itemId) {
        Object title = catalogue.get(itemId).attributes().get("title");
        return title == null ? null : plain(title).toString();
    }

    /** With whole numbers as they were sent: 24, and not 24.0. */
    static Map<String, Object> plain(Attributes attributes) {
        Map<String, Object> values = new LinkedHashMap<>();
        attributes.asMap().forEach((name, value) -> values.put(name, plain(value)));
        return values;
    }

    static Object plain(Object value) {
        return value instanceof Double number && Math.abs(number) < 1e15 && number == Math.rint(number)
                ? (Object) number.longValue()
                : value;
    }

    static double[][] square(double[] rowByRow) {
        int size = (int) Math.round(Math.sqrt(rowByRow.length));
        return IntStream.range(0, size)
                .mapToObj(row -> Arrays.copyOfRange(rowByRow, row * size, (row + 1) * size))
                .toArray(double[][]::new);
    }
}
