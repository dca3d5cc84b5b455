package io.factorstream.wire;

import static io.factorstream.wire.InvalidEventException.invalid;
import static io.factorstream.wire.InvalidEventException.overLimit;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The bounds on one input record. Lengths of text are in bytes of UTF-8. Every check throws
 * {@link InvalidEventException}.
 *
 * @param nameBytes an attribute's name, or an event's action
 * @param attributeBytes one whole attribute map: its names and strings, 8 per number and 1 per list entry
 * @param future how far a timestamp may be ahead of the clock
 */
public record Limits(
        int recordBytes,
        int idBytes,
        int attributeCount,
        int nameBytes,
        int stringBytes,
        int listLength,
        int attributeBytes,
        int nesting,
        Duration future) {
    public static final Limits DEFAULT =
            new Limits(512 * 1024, 1024, 1024, 256, 32 * 1024, 4096, 64 * 1024, 16, Duration.ofHours(1));

    /** Checks all that holds on any rating scale, with {@code now} in milliseconds since the epoch. */
    public void check(Event event, long now) {
        if (event instanceof Event.Rate rate) {
            Rating rating = rate.rating();
            checkId("userId", rating.userId());
            checkId("itemId", rating.itemId());
            if (!Double.isFinite(rating.value())) {
                throw invalid("rating", "must be a finite number");
            }
            checkAttributes("context", rating.context());
        } else if (event instanceof Event.Retract retract) {
            checkId("userId", retract.userId());
            checkId("itemId", retract.itemId());
        } else if (event instanceof Event.Interact interact) {
            Interaction interaction = interact.interaction();
            checkAction(interaction.userId(), interaction.itemId(), interaction.action());
            checkAttributes("context", interaction.context());
        } else if (event instanceof Event.RetractInteraction retract) {
            checkAction(retract.userId(), retract.itemId(), retract.action());
        } else if (event instanceof Event.Erase erase) {
            checkId("userId", erase.userId());
        } else if (event instanceof Event.Merge merge) {
            checkId("userId", merge.userId());
            checkId("visitorId", merge.visitorId());
        } else if (event instanceof Event.DescribeUser user) {
            checkId("userId", user.userId());
            checkAttributes("attributes", user.attributes());
        } else if (event instanceof Event.DescribeItem item) {
            checkId("itemId", item.itemId());
            checkAttributes("attributes", item.attributes());
        }
        if (event.timestamp() < 0) {
            throw invalid("timestamp", "must not be before 1970");
        }
        if (event.timestamp() - now > future.toMillis()) {
            throw overLimit("timestamp", future.toMinutes(), "minutes in the future");
        }
    }

    /** Returns the id if it is well-formed Unicode, neither empty nor too long. */
    public String checkId(String field, String id) {
        if (id.isEmpty()) {
            throw invalid(field, "must not be empty");
        }
        checkedLength(field, id, idBytes);
        return id;
    }

    public void checkAttributes(String field, @Nullable Attributes attributes) {
        if (attributes == null || attributes.isEmpty()) {
            return;
        }
        if (attributes.asMap().size() > attributeCount) {
            throw overLimit(field, attributeCount, "attributes");
        }
        long bytes = 0;
        for (Map.Entry<String, Object> entry : attributes.asMap().entrySet()) {
            if (entry.getKey().isEmpty()) {
                throw invalid(field, "has an attribute with an empty name");
            }
            String path = field + "." + entry.getKey();
            bytes += checkedLength(path, entry.getKey(), nameBytes) + checkedSize(path, entry.getValue());
        }
        if (bytes > attributeBytes) {
            throw overLimit(field, attributeBytes, "bytes");
        }
    }

    public void checkRecordSize(int bytes) {
        if (bytes > recordBytes) {
            throw new InvalidEventException(
                    InvalidEventException.TOO_LARGE,
                    InvalidEventException.RECORD,
                    "has " + bytes + " bytes, over the limit of " + recordBytes);
        }
    }

    private void checkAction(String userId, String itemId, String action) {
        checkId("userId", userId);
        checkId("itemId", itemId);
        checkedLength("action", action, nameBytes);
    }

    private long checkedSize(String path, Object value) {
        if (value instanceof List<?> list) {
            if (list.size() > listLength) {
                throw overLimit(path, listLength, "entries");
            }
            return list.stream()
                    .mapToLong(entry -> 1 + checkedSize(path, entry))
                    .sum();
        }
        return value instanceof String text ? checkedLength(path, text, stringBytes) : Double.BYTES;
    }

    private static int checkedLength(String field, String text, int limit) {
        int bytes = Text.utf8Length(text);
        if (bytes < 0) {
            throw invalid(field, "is not well-formed Unicode");
        }
        if (bytes > limit) {
            throw overLimit(field, limit, "bytes");
        }
        return bytes;
    }
}
