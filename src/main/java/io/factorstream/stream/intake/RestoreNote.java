package io.factorstream.stream.intake;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.factorstream.wire.InvalidEventException;
import io.factorstream.wire.Limits;
import io.factorstream.wire.Text;
import io.factorstream.wire.records.RowMemory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a task knows beyond its events, as an export writes it and a restore sends it on the deployment's own input
 * topics. It is JSON that opens with its type, so other records are told from it by their first bytes.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
@JsonSubTypes({
    @JsonSubTypes.Type(value = RestoreNote.FirstSeen.class, name = "factorstream.firstSeen"),
    @JsonSubTypes.Type(value = RestoreNote.Position.class, name = "factorstream.position"),
    @JsonSubTypes.Type(value = RestoreNote.Row.class, name = "factorstream.row")
})
public sealed interface RestoreNote {
    /** When an item was first described or taken, by a record that may since have been replaced or erased. */
    record FirstSeen(String itemId, long timestamp) implements RestoreNote {
        public FirstSeen {
            Limits.DEFAULT.checkId("itemId", itemId);
            Spelling.require(timestamp > 0, "timestamp must be after 1970");
        }
    }

    /** The next offset to read of somebody else's topic. It only holds for the topic with that id. */
    record Position(String topic, String topicId, int partition, long offset) implements RestoreNote {
        public Position {
            Spelling.require(Spelling.isName(topic) && Spelling.isName(topicId), "topic and topicId must be Kafka's");
            Spelling.require(partition >= 0 && offset >= 0, "partition and offset must not be negative");
        }
    }

    /**
     * An entry of a topic's {@link RowMemory}.
     *
     * @param partitions those of the topic that it may have come from; none if it may be any
     * @param name in hex
     */
    record Row(String topic, List<Integer> partitions, String name, RowMemory.Entry last) implements RestoreNote {
        public Row {
            Spelling.require(Spelling.isName(topic), "topic must be a topic's name");
            Spelling.require(name.matches("[0-9a-f]{32}"), "name must be 32 lower-case hex digits");
            Spelling.require(partitions.stream().allMatch(n -> n >= 0), "partitions must not be negative");
            last.ids().forEach(Objects::requireNonNull);
        }
    }

    default byte[] toRecord() {
        try {
            return Spelling.JSON.writeValueAsBytes(this);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static boolean isOne(byte @Nullable [] value) {
        int length = Spelling.OPENING.length;
        return value != null && value.length > length && Arrays.equals(value, 0, length, Spelling.OPENING, 0, length);
    }

    /** Throws {@link InvalidEventException} for a faulty one. */
    static RestoreNote fromRecord(byte[] value) {
        Limits.DEFAULT.checkRecordSize(value.length);
        try {
            return Spelling.JSON.readValue(value, RestoreNote.class);
        } catch (IOException e) {
            String cause = String.valueOf((e.getCause() == null ? e : e.getCause()).getMessage());
            throw new InvalidEventException(
                    InvalidEventException.INVALID_FIELD,
                    "record",
                    "is a faulty note of a restore: " + Text.oneLine(cause, Spelling.LONGEST_CAUSE));
        }
    }

    /** What an interface cannot keep to itself. */
    final class Spelling {
        private static final int LONGEST_CAUSE = 200;
        private static final byte[] OPENING = "{\"type\":\"factorstream.".getBytes(US_ASCII);
        private static final Pattern NAME = Pattern.compile("[\\w.-]{1,249}");
        private static final ObjectMapper JSON = new ObjectMapper()
                .enable(
                        DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
                        DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES,
                        DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
                        DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

        private Spelling() {}

        private static boolean isName(String text) {
            return NAME.matcher(text).matches();
        }

        private static void require(boolean condition, String otherwise) {
            if (!condition) {
                throw new IllegalArgumentException(otherwise);
            }
        }
    }
}
