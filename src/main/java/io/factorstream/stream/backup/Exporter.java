package io.factorstream.stream.backup;

import io.factorstream.stream.store.StoredFormat;
import io.factorstream.stream.topics.Role;
import io.factorstream.wire.StartupException;
import io.factorstream.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;

/**
 * Exports a deployment, running or stopped, with nothing but reads from Kafka.
 *
 * <p>It follows the changelogs in rounds, each to where they end as it starts. One round would not do: while it runs,
 * compaction may remove a record in favour of one that lies past its end. So it goes on until the stores hold every
 * write that was acknowledged at the start, and a round has been short.
 */
public final class Exporter {
    private static final Duration SHORT_ROUND = Duration.ofSeconds(2);
    private static final int MAX_CLOSING_ROUNDS = 50;
    private static final long PAUSE_MILLIS = 200;
    private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final Map<String, Object> kafka;
    private final Topics topics;
    private final Duration catchUpTimeout;
    private final boolean allowLag;
    private final Consumer<String> notes;
    private long reportedAt = System.nanoTime();

    /**
     * @param catchUpTimeout how long to wait for the service to apply what was acknowledged
     * @param allowLag whether to export all the same when that time is up
     * @param notes takes lines of progress, and warnings
     */
    public Exporter(
            Map<String, Object> kafka,
            Topics topics,
            Duration catchUpTimeout,
            boolean allowLag,
            Consumer<String> notes) {
        this.kafka = kafka;
        this.topics = topics;
        this.catchUpTimeout = catchUpTimeout;
        this.allowLag = allowLag;
        this.notes = notes;
    }

    /** The folder must be empty or absent. A working copy of the stores lies under {@code scratchParent} meanwhile. */
    public Manifest exportTo(Path folder, Path scratchParent) throws IOException, InterruptedException {
        requireEmpty(folder);
        try (TopicReader reader = new TopicReader(kafka)) {
            Changelogs changelogs = new Changelogs(reader, topics);
            AcknowledgedWrites acknowledged = new AcknowledgedWrites(reader, topics);
            try (ExportWriter writer = new ExportWriter(Files.createDirectories(folder));
                    Scratch scratch = new Scratch(scratchParent)) {
                StoreCopy copy = new StoreCopy(scratch, changelogs.partitions());
                boolean caughtUp = catchUp(changelogs, copy, acknowledged);
                closeIn(changelogs, copy);
                Instant takenAt = Instant.now().truncatedTo(ChronoUnit.SECONDS);
                boolean comparable = changelogs.pairsStandStill();
                notes.accept("Writing the files.");
                copy.forEachMark(writer::add);
                copy.forEachNote(topics, caughtUp, writer::add);
                copy.forEachEvent(writer::add);
                Manifest manifest = writer.finish(topics.prefix(), takenAt, caughtUp);
                if (comparable) {
                    compareWithCounters(manifest, copy);
                }
                return manifest;
            }
        } catch (StoredFormat.TooNewException | AuthorizationException e) {
            throw new StartupException("cannot export: " + e.getMessage(), e);
        } catch (KafkaException e) {
            throw new IOException("reading from Kafka failed: " + e.getMessage(), e);
        }
    }

    private static void requireEmpty(Path folder) throws IOException {
        if (Files.isDirectory(folder)) {
            try (Stream<Path> entries = Files.list(folder)) {
                if (entries.findAny().isPresent()) {
                    throw new IllegalArgumentException(folder + " is not empty, and an export never replaces anything");
                }
            }
        } else if (Files.exists(folder)) {
            throw new IllegalArgumentException(folder + " is not a folder");
        }
    }

    private boolean catchUp(Changelogs changelogs, StoreCopy copy, AcknowledgedWrites acknowledged)
            throws IOException, InterruptedException {
        String missing = round(changelogs, copy, acknowledged);
        long start = System.nanoTime();
        while (missing != null && System.nanoTime() - start < catchUpTimeout.toNanos()) {
            if (isReportDue()) {
                notes.accept("Waiting for the service: " + missing + ".");
            }
            TimeUnit.MILLISECONDS.sleep(PAUSE_MILLIS);
            missing = round(changelogs, copy, acknowledged);
        }
        if (missing == null) {
            return true;
        }
        if (!allowLag) {
            throw new IOException("the service has not applied all that it was sent: " + missing
                    + "; start it or raise --catch-up-timeout, or export without them with --allow-lag");
        }
        notes.accept("Warning: the export lacks writes that the service has not applied: " + missing + ".");
        return false;
    }

    private @Nullable String round(Changelogs changelogs, StoreCopy copy, AcknowledgedWrites acknowledged)
            throws IOException, InterruptedException {
        changelogs.advance(copy, this::showProgress);
        String missing = acknowledged.missingFrom(copy.counters(Role.USERS), copy.counters(Role.ITEMS));
        if (acknowledged.areAllRead()) {
            copy.fixReading();
        }
        return missing;
    }

    /** At least one round, because the counters that showed the writes may be a transaction ahead of the pairs. */
    private void closeIn(Changelogs changelogs, StoreCopy copy) throws IOException, InterruptedException {
        for (int round = 0; round < MAX_CLOSING_ROUNDS; round++) {
            long start = System.nanoTime();
            changelogs.advance(copy, this::showProgress);
            if (System.nanoTime() - start < SHORT_ROUND.toNanos()) {
                return;
            }
        }
        throw new IOException("the changelogs grow about as fast as they can be read from here; export at a quieter"
                + " time, or nearer to the brokers");
    }

    /** Only a warning: a deployment that has been damaged is the one most in need of an export. */
    private void compareWithCounters(Manifest manifest, StoreCopy copy) {
        long counted = copy.counters(Role.USERS).stream()
                .mapToLong(task -> task.ratings)
                .sum();
        long found = manifest.of(ExportFile.RATINGS).records();
        if (counted != found) {
            notes.accept("Warning: the service counts " + counted + " ratings, but its changelog holds " + found
                    + ". Records have been deleted from it, or counted twice.");
        }
    }

    private void showProgress(long records) {
        if (records % 1024 == 0 && isReportDue()) {
            notes.accept(String.format(Locale.ROOT, "changes read: %,d", records));
        }
    }

    private boolean isReportDue() {
        boolean due = System.nanoTime() - reportedAt >= REPORT_NANOS;
        if (due) {
            reportedAt = System.nanoTime();
        }
        return due;
    }
}
