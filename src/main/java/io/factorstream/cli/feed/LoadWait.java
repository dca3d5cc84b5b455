package io.factorstream.cli.feed;

import io.factorstream.cli.options.KafkaOptions;
import io.factorstream.cli.output.ProgressBar;
import io.factorstream.cli.output.StatusLine;
import io.factorstream.stream.status.ClusterStatus;
import io.factorstream.stream.status.CoordinatorState;
import io.factorstream.stream.status.RemoteStatus;
import io.factorstream.stream.status.SweepOutcome;
import io.factorstream.stream.topics.Role;
import io.factorstream.wire.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.TopicPartition;

/** Shows the service applying what a sender has sent, has a model fitted to it, and waits for that. */
public final class LoadWait implements AutoCloseable {
    /** As long as a request over HTTP waits for a sweep. */
    public static final Duration USUAL_LIMIT = Duration.ofHours(6);

    private static final long POLL_MILLIS = 50;
    private static final Duration STALL = Duration.ofSeconds(30);

    /** Instances serve a version a moment after it is published. Having republished their users proves it, but may take long. */
    private static final Duration REPUBLISHING = Duration.ofSeconds(5);

    private final RemoteStatus status;
    private final PrintWriter err;
    private final Duration limit;
    private final String rejectedTopic;
    private final long rejectedBefore;
    private long deadline;

    /** Make it before sending, so that it can tell what has been rejected since. */
    public LoadWait(KafkaOptions kafka, String servers, Duration limit, PrintWriter err) {
        this.status = new RemoteStatus(kafka.clientSettings(servers), kafka.topics());
        this.err = err;
        this.limit = limit;
        this.rejectedTopic = kafka.topics().rejected();
        this.rejectedBefore = status.rejected();
    }

    /** Returns the version that holds it all. Throws if the time runs out, or the fit is refused or fails. */
    public long untilFitted(EventSender sender) throws IOException, InterruptedException {
        deadline = System.nanoTime() + limit.toNanos();
        awaitApplied(sender.written());
        reportRejections();
        SweepOutcome outcome = awaitSweep();
        if (outcome.isFailure()) {
            throw new IOException("the data is stored, but "
                    + (outcome.result() == SweepOutcome.Result.REFUSED ? "the fit was refused: " : "the fit failed: ")
                    + outcome.detail() + "; version " + outcome.version() + " is still served");
        }
        long enough = System.nanoTime() + REPUBLISHING.toNanos();
        while (status.republished() < outcome.version() && System.nanoTime() - enough < 0) {
            TimeUnit.MILLISECONDS.sleep(POLL_MILLIS);
        }
        return outcome.version();
    }

    private void awaitApplied(Map<TopicPartition, EventSender.Written> written)
            throws IOException, InterruptedException {
        long total = written.values().stream()
                .mapToLong(span -> span.to() - span.from())
                .sum();
        ProgressBar bar = new ProgressBar(err, "applied", total);
        long done = applied(written);
        long movedAt = System.nanoTime();
        try {
            while (done < total) {
                pause("applied");
                long before = done;
                done = applied(written);
                if (done > before) {
                    movedAt = System.nanoTime();
                    bar.update(done);
                } else if (System.nanoTime() - movedAt > STALL.toNanos()) {
                    movedAt = System.nanoTime();
                    bar.finish(done);
                    err.println("Nothing has been applied for " + STALL.toSeconds() + " s. Is the service running?");
                }
            }
        } finally {
            bar.finish(done);
        }
        for (Role role : List.of(Role.USERS, Role.ITEMS)) {
            BooleanSupplier emptied = status.inboxesEmptied(role);
            while (!emptied.getAsBoolean()) {
                pause("applied");
            }
        }
    }

    private long applied(Map<TopicPartition, EventSender.Written> written) {
        return written.entrySet().stream()
                .mapToLong(span -> Math.max(
                        0,
                        Math.min(status.position(span.getKey()), span.getValue().to())
                                - span.getValue().from()))
                .sum();
    }

    private void reportRejections() {
        long rejected = status.rejected() - rejectedBefore;
        if (rejected > 0) {
            String latest = status.rejections().stream()
                    .max(Comparator.comparingLong(ClusterStatus.Rejection::lastAt))
                    .map(rejection -> " The latest: " + Text.oneLine(rejection.message(), 300))
                    .orElse("");
            err.println("Warning: meanwhile the service rejected " + rejected + " records, which are on "
                    + rejectedTopic + "." + latest);
        }
    }

    private SweepOutcome awaitSweep() throws IOException, InterruptedException {
        long request = status.requestSweep();
        StatusLine line = new StatusLine(err, "fitting");
        String last = "stopped";
        try {
            while (status.sweeps().answered < request) {
                if (status.sweeps().paused) {
                    throw new IOException(
                            "the data is stored, but sweeps are paused: POST /v1/sweeps/resume to have it fitted");
                }
                line.update(stage(status.sweeps()));
                pause("fitted");
            }
            last = "done";
        } finally {
            line.finish(last);
        }
        return Objects.requireNonNull(status.sweeps().last);
    }

    private static String stage(CoordinatorState sweep) {
        return switch (sweep.state) {
            case IDLE -> "waiting to start";
            case SNAPSHOT -> "gathering the data";
            case FITTING -> "learning" + (sweep.objective.size() > 1 ? ", round " + sweep.objective.size() : "");
            case PUBLISHING, FINISHED -> "publishing the model";
        };
    }

    private void pause(String goal) throws IOException, InterruptedException {
        status.check();
        if (System.nanoTime() - deadline > 0) {
            throw new IOException("Kafka holds the data, but it was not " + goal + " within " + limit.toSeconds()
                    + " s. A running service goes on with it: see GET /v1/status");
        }
        TimeUnit.MILLISECONDS.sleep(POLL_MILLIS);
    }

    @Override
    public void close() {
        status.close();
    }
}
