package io.factorstream.stream.status;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The whole cluster, as of its tasks' last commits.
 *
 * @param ratings the user–item pairs now held
 * @param interactions the user–item pairs that have an event
 * @param users those with a rating, an event or attributes; {@code items} likewise
 * @param applied every valid event ever taken, duplicates too; its growth is the throughput
 * @param lag records that Kafka has acknowledged and whose effects a read may not show yet
 * @param delayed the part of the lag that waits for the schema registry
 * @param restoredFrom after a rollback, the version whose numbers the served one has
 * @param changesSinceVersion changes that the served version was not fitted to
 * @param rmse of each rating's prediction just before it was learned, over the latest ratings; null before any
 * @param coverage of those predictions' 90% intervals
 * @param liveLists how often users take what their lists hold; null before any has been scored
 * @param mergedIds the visitors' ids that lead to a user
 * @param expired at most this many input records were deleted by Kafka before they were read
 * @param problems what keeps input from being read, or is wrong with a topic
 * @param republishedVersion no user's record on the prediction topic names an older version
 */
public record ClusterStatus(
        long ratings,
        long interactions,
        long users,
        long items,
        long applied,
        long rejected,
        long lag,
        long delayed,
        long modelVersion,
        @Nullable Long restoredFrom,
        long changesSinceVersion,
        long republishedVersion,
        @Nullable Double rmse,
        @Nullable Double coverage,
        ListHits.@Nullable Rates liveLists,
        long mergedIds,
        long expired,
        List<Rejection> rejections,
        List<String> problems,
        Sweeps sweeps) {

    /**
     * Records that were refused for one reason in the last hour or two.
     *
     * @param message that of the latest
     * @param lastAt in milliseconds since the epoch
     */
    public record Rejection(String topic, String reason, String field, long count, String message, long lastAt) {}

    /**
     * The coordinator's part.
     *
     * @param objective of the sweep under way, after each iteration so far
     */
    public record Sweeps(
            SweepState state,
            List<Double> objective,
            @Nullable SweepOutcome last,
            long published,
            long refused,
            long restarted,
            boolean paused,
            long rolledBack) {}
}
