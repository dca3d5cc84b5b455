package io.factorstream.wire;

import static io.factorstream.wire.InvalidEventException.invalid;
import static io.factorstream.wire.InvalidEventException.missing;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns the trees of {@link JsonInput} into checked events, for topics and HTTP bodies alike. Fields that it does not
 * know are ignored. Thread-safe. Throws {@link InvalidEventException}.
 */
public final class EventJson {
    private final RatingScale scale;
    private final Limits limits;
    private final Clock clock;

    public EventJson(RatingScale scale, Limits limits, Clock clock) {
        this.scale = scale;
        this.limits = limits;
        this.clock = clock;
    }

    /** A rating, a retraction or an erasure. */
    public Event rating(JsonNode record, long defaultTimestamp) {
        requireObject(record);
        String userId = id(record.get("userId"), "userId");
        long timestamp = time(record.get("timestamp"), defaultTimestamp);
        JsonNode type = record.get("type");
        return checked(
                switch (type == null || type.isNull() ? "rating" : type.asText()) {
                    case "rating" ->
                        new Event.Rate(new Rating(
                                userId,
                                id(record.get("itemId"), "itemId"),
                                ratingValue(record.get("rating"), "rating"),
                                timestamp,
                                attributes(record.get("context"), "context")));
                    case "retraction" -> new Event.Retract(userId, id(record.get("itemId"), "itemId"), timestamp);
                    case "erasure" -> erasure(record, userId, timestamp);
                    default -> throw invalid("type", "must be rating, retraction or erasure");
                });
    }

    /** An event without a score, or its retraction. */
    public Event interaction(JsonNode record, long defaultTimestamp) {
        requireObject(record);
        String userId = id(record.get("userId"), "userId");
        String itemId = id(record.get("itemId"), "itemId");
        String action = action(record.get("action"), "action");
        long timestamp = time(record.get("timestamp"), defaultTimestamp);
        JsonNode type = record.get("type");
        return checked(
                switch (type == null || type.isNull() ? "event" : type.asText()) {
                    case "event" ->
                        new Event.Interact(new Interaction(
                                userId, itemId, action, timestamp, attributes(record.get("context"), "context")));
                    case "retraction" -> new Event.RetractInteraction(userId, itemId, action, timestamp);
                    default -> throw invalid("type", "must be event or retraction; what was done goes in action");
                });
    }

    /** A merge of a visitor's id into a user's. */
    public Event.Merge merge(JsonNode record, long defaultTimestamp) {
        return checked(new Event.Merge(
                id(record.get("userId"), "userId"),
                id(record.get("visitorId"), "visitorId"),
                time(record.get("timestamp"), defaultTimestamp)));
    }

    /** An optional action. */
    public String action(@Nullable JsonNode value, String field) {
        if (value == null || value.isNull()) {
            return Interaction.NO_ACTION;
        }
        if (!value.isTextual() && !value.isIntegralNumber()) {
            throw invalid(field, "must be a string or a whole number");
        }
        return value.asText();
    }

    private static Event erasure(JsonNode record, String userId, long timestamp) {
        // An erasure cannot be undone, and one that names an item was probably meant as a retraction.
        if (record.hasNonNull("itemId")) {
            throw invalid("itemId", "must be absent from an erasure, which removes the whole user");
        }
        return new Event.Erase(userId, timestamp);
    }

    /** A user's attributes. The key, which over HTTP is the id in the path, must agree with any id in the record. */
    public Event.DescribeUser user(@Nullable String key, JsonNode record, long defaultTimestamp) {
        String userId = keyedId(key, record, "userId");
        if (!record.hasNonNull("attributes")) {
            throw missing("attributes");
        }
        return checked(new Event.DescribeUser(
                userId,
                attributes(record.get("attributes"), "attributes"),
                time(record.get("timestamp"), defaultTimestamp)));
    }

    /** An item's attributes, its withdrawal, or both. */
    public Event.DescribeItem item(@Nullable String key, JsonNode record, long defaultTimestamp) {
        String itemId = keyedId(key, record, "itemId");
        boolean described = record.hasNonNull("attributes");
        if (!record.hasNonNull("withdrawn")) {
            if (!described) {
                throw missing("attributes");
            }
        } else if (!record.get("withdrawn").isBoolean()) {
            throw invalid("withdrawn", "must be true or false");
        }
        return checked(new Event.DescribeItem(
                itemId,
                described ? attributes(record.get("attributes"), "attributes") : null,
                record.path("withdrawn").booleanValue(),
                time(record.get("timestamp"), defaultTimestamp)));
    }

    /** A required id: a string, or a whole number taken as its digits. */
    public String id(@Nullable JsonNode value, String field) {
        if (value == null || value.isNull() || value.isMissingNode()) {
            throw missing(field);
        }
        if (!value.isTextual() && !value.isIntegralNumber()) {
            throw invalid(field, "must be a string or a whole number");
        }
        return limits.checkId(field, value.asText());
    }

    /** An optional time, in milliseconds since the epoch. */
    public long time(@Nullable JsonNode value, long whenAbsent) {
        return time(value, "timestamp", whenAbsent);
    }

    public long time(@Nullable JsonNode value, String field, long whenAbsent) {
        return Timestamps.read(value, field, whenAbsent);
    }

    /** A required number on the rating scale. */
    public double ratingValue(@Nullable JsonNode value, String field) {
        if (value == null || value.isNull() || value.isMissingNode()) {
            throw missing(field);
        }
        double rating = number(value, field);
        if (!scale.contains(rating)) {
            throw new InvalidEventException(
                    InvalidEventException.OUT_OF_SCALE, field, "is " + rating + ", outside the scale " + scale);
        }
        return rating;
    }

    /**
     * An optional object of numbers, strings and lists of strings. Null values count as missing, true and false become
     * those words, and a nested object's values are named {@code outer.inner}.
     */
    public Attributes attributes(@Nullable JsonNode object, String field) {
        if (object == null || object.isNull() || object.isMissingNode()) {
            return Attributes.NONE;
        }
        if (!object.isObject()) {
            throw invalid(field, "must be an object");
        }
        Map<String, Object> values = new HashMap<>();
        collect(object, field, "", values);
        Attributes attributes = Attributes.of(values);
        limits.checkAttributes(field, attributes);
        return attributes;
    }

    private void collect(JsonNode object, String field, String prefix, Map<String, Object> values) {
        for (Map.Entry<String, JsonNode> entry : object.properties()) {
            String name = prefix + entry.getKey();
            JsonNode value = entry.getValue();
            if (value.isObject()) {
                // Checked on the way down, as every value inside would repeat a long name.
                if (name.length() > limits.nameBytes()) {
                    throw InvalidEventException.overLimit(field + "." + name, limits.nameBytes(), "bytes");
                }
                collect(value, field, name + ".", values);
            } else if (!value.isNull() && values.put(name, attribute(value, field + "." + name)) != null) {
                throw invalid(field + "." + name, "is given twice");
            }
        }
    }

    /** The event, if it is within the limits. */
    public <E extends Event> E checked(E event) {
        limits.check(event, clock.millis());
        return event;
    }

    private String keyedId(@Nullable String key, JsonNode record, String field) {
        requireObject(record);
        if (key != null && !record.hasNonNull(field)) {
            return key;
        }
        String id = id(record.get(field), field);
        if (key != null && !key.equals(id)) {
            throw new InvalidEventException(
                    InvalidEventException.KEY_MISMATCH, field, "differs from the id that the record is keyed by");
        }
        return id;
    }

    private static Object attribute(JsonNode value, String field) {
        if (value.isTextual() || value.isBoolean()) {
            return value.asText();
        }
        if (value.isNumber()) {
            return number(value, field);
        }
        if (!value.isArray()) {
            throw invalid(field, "must be a number, a string, true, false, an object or a list of strings");
        }
        List<String> list = new ArrayList<>(value.size());
        for (JsonNode entry : value) {
            if (!entry.isTextual()) {
                throw invalid(field, "is a list, so it must hold only strings");
            }
            list.add(entry.textValue());
        }
        return list;
    }

    private static double number(JsonNode value, String field) {
        if (!value.isNumber() || !Double.isFinite(value.doubleValue())) {
            throw invalid(field, "must be a finite number");
        }
        // Widened as it is, an Avro float of 0.1 would fall outside a scale that ends at 0.1.
        return value.isFloat() ? Double.parseDouble(value.asText()) : value.doubleValue();
    }

    private static void requireObject(JsonNode record) {
        if (!record.isObject()) {
            throw invalid(InvalidEventException.RECORD, "must be an object");
        }
    }
}
