package io.factorstream.http.admin;

import io.factorstream.model.choice.ListQuality;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.status.RollbackOutcome;
import io.factorstream.stream.status.VersionControl;
import io.factorstream.stream.status.VersionSummary;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The answer of {@code GET /v1/versions}. A null field is left out.
 *
 * @param previous what a rollback without a version would serve
 * @param versions the newest first
 */
record VersionList(
        long modelVersion,
        boolean paused,
        @Nullable Long previous,
        @Nullable Long rollingBackTo,
        @Nullable LastRollback lastRollback,
        List<ListedVersion> versions) {

    record LastRollback(
            String result,
            long version,
            long modelVersion,
            long finishedAt,
            @Nullable String detail) {
        static LastRollback of(RollbackOutcome outcome) {
            return new LastRollback(
                    outcome.isFailure() ? "failed" : "restored",
                    outcome.target(),
                    outcome.version(),
                    outcome.finishedAt(),
                    outcome.isFailure() ? outcome.problem() : null);
        }
    }

    record ListedVersion(
            long version,
            long createdAt,
            boolean served,
            boolean restorable,
            @Nullable Long restoredFrom,
            String model,
            int rank,
            long ratings,
            long picks,
            @Nullable Double rmse,
            @Nullable Double coverage,
            @Nullable VersionQuality heldOut,
            Map<String, Double> weights) {}

    /** nDCG@10 on events that were kept out of the tables. */
    record VersionQuality(int events, double ndcg10, double popularityNdcg10, double trendNdcg10) {}

    static VersionList of(VersionControl.Overview overview) {
        VersionId previous = overview.previous();
        RollbackOutcome last = overview.lastRollback();
        return new VersionList(
                overview.served().number(),
                overview.paused(),
                previous == null ? null : previous.number(),
                overview.rollingBackTo(),
                last == null ? null : LastRollback.of(last),
                overview.versions().stream()
                        .map(version -> listed(version, overview))
                        .toList());
    }

    private static ListedVersion listed(VersionSummary version, VersionControl.Overview overview) {
        ListQuality lists = version.lists();
        return new ListedVersion(
                version.id().number(),
                version.createdAt(),
                version.id().equals(overview.served()),
                overview.restorable().contains(version.id()),
                version.id().restoredFrom(),
                version.model(),
                version.rank(),
                version.ratings(),
                version.picks(),
                Double.isNaN(version.rmse()) ? null : version.rmse(),
                Double.isNaN(version.coverage()) ? null : version.coverage(),
                lists.picks() == 0
                        ? null
                        : new VersionQuality(lists.picks(), lists.model(), lists.popularity(), lists.trend()),
                version.weights());
    }
}
