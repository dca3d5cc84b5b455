package io.factorstream.stream.backup;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.model.RatingScale;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What an export holds. It is written last, so a folder without one is no export.
 *
 * @param caughtUp whether it holds every write that Kafka had acknowledged when the export began
 * @param ratingRange from the lowest rating to the highest; null if there are none
 */
public record Manifest(
        String topicPrefix,
        Instant takenAt,
        boolean caughtUp,
        @Nullable RatingScale ratingRange,
        Map<ExportFile, Contents> files) {
    static final String FILE_NAME = "manifest.json";

    private static final int FORMAT = 2;
    private static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    /** One file's measures. */
    public record Contents(long records, long bytes, String sha256) {}

    /** A file that the export's format did not have is empty. */
    public Contents of(ExportFile file) {
        return files.getOrDefault(file, new Contents(0, 0, ""));
    }

    /** The counts, as part of a sentence. */
    public String summary() {
        long merges = of(ExportFile.MERGES).records();
        long retractions = of(ExportFile.RATING_RETRACTIONS).records()
                + of(ExportFile.EVENT_RETRACTIONS).records();
        return of(ExportFile.RATINGS).records() + " ratings, "
                + of(ExportFile.EVENTS).records() + " events, attributes of "
                + of(ExportFile.USERS).records() + " users and "
                + of(ExportFile.ITEMS).records() + " items, "
                + of(ExportFile.WITHDRAWALS).records() + " withdrawals, " + retractions + " retractions and "
                + of(ExportFile.ERASURES).records() + " erasures"
                + (merges > 0 ? ", with " + merges + " merged ids" : "");
    }

    String toJson() {
        ObjectNode root = JSON.createObjectNode()
                .put("exportFormat", FORMAT)
                .put("topicPrefix", topicPrefix)
                .put("takenAt", takenAt.toString())
                .put("caughtUp", caughtUp)
                .put("ratingRange", ratingRange == null ? null : ratingRange.toString());
        ObjectNode listed = root.putObject("files");
        for (ExportFile file : ExportFile.values()) {
            listed.set(file.fileName(), JSON.valueToTree(of(file)));
        }
        return root.toPrettyString() + "\n";
    }

    /** Throws {@link IllegalArgumentException} unless the folder has a whole one. */
    static Manifest read(Path folder) throws IOException {
        Path file = folder.resolve(FILE_NAME);
        if (!Files.isDirectory(folder)) {
            throw new IllegalArgumentException(folder + ": no such folder");
        }
        if (Files.notExists(file)) {
            throw new IllegalArgumentException(
                    folder + " has no " + FILE_NAME + ", so it is not an export, or one that was cut off");
        }
        try {
            JsonNode root = JSON.readTree(Files.readAllBytes(file));
            int format = root.required("exportFormat").intValue();
            if (format < 1 || format > FORMAT) {
                throw new IllegalArgumentException(
                        "it is in format " + format + ", and this release reads up to format " + FORMAT);
            }
            return of(root, format);
        } catch (JacksonException e) {
            throw new IllegalArgumentException(file + " is cut off or damaged: " + e.getOriginalMessage(), e);
        } catch (IllegalArgumentException | DateTimeException e) {
            throw new IllegalArgumentException(file + " cannot be used: " + e.getMessage(), e);
        }
    }

    private static Manifest of(JsonNode root, int format) {
        Map<ExportFile, Contents> files = new EnumMap<>(ExportFile.class);
        for (ExportFile file : ExportFile.values()) {
            if (format == 1 && !file.isInFirstFormat()) {
                continue;
            }
            JsonNode entry = root.required("files").required(file.fileName());
            files.put(
                    file,
                    new Contents(
                            entry.required("records").longValue(),
                            entry.required("bytes").longValue(),
                            entry.required("sha256").asText()));
        }
        JsonNode range = root.required("ratingRange");
        return new Manifest(
                root.required("topicPrefix").asText(),
                Instant.parse(root.required("takenAt").asText()),
                root.required("caughtUp").booleanValue(),
                range.isNull() ? null : RatingScale.parse(range.asText()),
                files);
    }
}
