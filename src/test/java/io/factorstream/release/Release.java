package io.factorstream.release;

import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A released commit of this project. */
public record Release(String version, String commit) {
    /** The source of a parameterized test that runs once for each release. */
    public static final String EACH = "io.factorstream.release.Release#all";

    private static final String REQUIRED = "FACTORSTREAM_REQUIRE_HISTORY";

    static List<Release> all() {
        return List.of(new Release("0.1.0", "b1169846abb97038ca01ac33ac6689d848693eba"));
    }

    /** Builds it unless it is cached. Without the history this skips the calling test, or fails it in CI. */
    public Build build() throws IOException, InterruptedException {
        try {
            return Build.released(BuildCache.ofUser().folderOf(Path.of("."), commit));
        } catch (BuildCache.NoHistoryException e) {
            String message = "release " + version + " cannot be built without the project's history: " + e.getMessage();
            if (System.getenv(REQUIRED) != null) {
                throw new AssertionError(REQUIRED + " is set, and " + message, e);
            }
            System.err.println("Skipped: " + message);
            return abort("Skipped: " + message);
        }
    }

    @Override
    public String toString() {
        return version;
    }
}
