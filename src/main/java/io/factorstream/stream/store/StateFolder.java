package io.factorstream.stream.store;

import io.factorstream.stream.settings.NodeSettings;
import io.factorstream.stream.topics.TopicSetup;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;

/**
 * Remembers when the local stores last followed Kafka. Compaction drops a tombstone after a day, so stores that have
 * stood still for long could miss an erasure for good, and are rebuilt instead.
 */
public final class StateFolder {

    /** Less than RocksDB sets aside for one store's manifest. */
    private static final long LEAST_FREE_BYTES = 4 << 20;

    private final Path stamp;

    public StateFolder(NodeSettings settings) {
        this.stamp = settings.stateDir().resolve(settings.applicationId() + ".last-run");
    }

    public static boolean isFull(Path folder) {
        File existing = folder.toAbsolutePath().toFile();
        while (!existing.exists() && existing.getParentFile() != null) {
            existing = existing.getParentFile();
        }
        return existing.getTotalSpace() > 0 && existing.getUsableSpace() < LEAST_FREE_BYTES;
    }

    public static IOException fullDisk(Path folder) {
        return new IOException(
                "the disk of " + folder + " is full; free or enlarge it. Kafka holds all that the folder does");
    }

    public boolean isTooOld() {
        try {
            return Files.exists(stamp)
                    && Files.getLastModifiedTime(stamp)
                            .toInstant()
                            .isBefore(Instant.now().minus(TopicSetup.TOMBSTONES_KEPT.dividedBy(2)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void markCurrent() {
        try {
            Files.write(stamp, new byte[] {StoredFormat.CURRENT});
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
