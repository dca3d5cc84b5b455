package io.factorstream.cli.feed;

import io.factorstream.model.RatingScale;
import io.factorstream.wire.Topics;
import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.Optional;
import java.util.Properties;

/** What {@code start} notes in the data folder: the scale that it worked out, and the files that it has loaded. */
public final class StartRecord {
    private static final String FORMAT = "1";
    private static final String FORMAT_KEY = "format";
    private static final String SCALE_KEY = "rating-scale";
    private static final String LOADED = "loaded.";

    private final Path file;
    private final Properties notes = new Properties();

    /** Reads the folder's notes on the deployment with these topics, if it has any. */
    public StartRecord(Path dataDir, Topics topics) throws IOException {
        this.file = dataDir.resolve(topics.prefix() + ".start.properties");
        if (exists()) {
            try (Reader in = Files.newBufferedReader(file)) {
                notes.load(in);
            }
            if (!FORMAT.equals(notes.getProperty(FORMAT_KEY))) {
                throw new IllegalArgumentException(file + " is damaged, or was written by a later release");
            }
        }
    }

    public boolean exists() {
        return Files.exists(file);
    }

    public Optional<RatingScale> scale() {
        return Optional.ofNullable(notes.getProperty(SCALE_KEY)).map(RatingScale::parse);
    }

    public void setScale(RatingScale scale) {
        notes.setProperty(SCALE_KEY, scale.toString());
    }

    public boolean hasLoaded(String fingerprint) {
        return notes.containsKey(LOADED + fingerprint);
    }

    public void setLoaded(String fingerprint) {
        notes.setProperty(LOADED + fingerprint, Instant.now().toString());
    }

    /** Replaces the file whole, so that a crash leaves the old notes or the new. */
    public void save() throws IOException {
        notes.setProperty(FORMAT_KEY, FORMAT);
        Path draft = file.resolveSibling(file.getFileName() + ".new");
        Files.createDirectories(file.toAbsolutePath().getParent());
        try (Writer out = Files.newBufferedWriter(draft)) {
            notes.store(out, "Written by 'factorstream start'");
        }
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
}
