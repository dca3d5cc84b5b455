package io.factorstream.wire.records;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.wire.LogicalTypes;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tells the records that are written as FactorStream's manual and schemas say. Their meaning never rests on a guess. */
final class OwnShapes {
    /** From here on a count of milliseconds would be past the year 5000, so it has a finer unit. */
    private static final long MILLISECONDS_BELOW = 100_000_000_000_000L;

    private OwnShapes() {}

    /** Whether it has all that such a record needs, whatever else it has. */
    static boolean hasOwnNames(Input input, JsonNode record) {
        return switch (input) {
            case RATINGS ->
                record.hasNonNull("userId")
                        && (record.hasNonNull("itemId")
                                ? record.hasNonNull("rating") || isType(record, "retraction")
                                : isType(record, "erasure"));
            case EVENTS -> record.hasNonNull("userId") && record.hasNonNull("itemId");
            case USERS -> record.hasNonNull("attributes");
            case ITEMS -> record.hasNonNull("attributes") || record.hasNonNull("withdrawn");
        };
    }

    /** With an item, it is an event whose action is called so. */
    static boolean isMerge(Input input, JsonNode record) {
        return input == Input.EVENTS && isType(record, "merge") && !record.hasNonNull("itemId");
    }

    /** Whether it has our names and no others, with values of the plain kinds. Most JSON does, so this is one pass. */
    static boolean needsNoGuess(Input input, JsonNode record) {
        boolean pair = !input.holdsAttributes();
        int needed = input == Input.RATINGS ? 3 : pair ? 2 : 1;
        for (Map.Entry<String, JsonNode> field : record.properties()) {
            JsonNode value = field.getValue();
            boolean plain = switch (field.getKey()) {
                case "userId" -> input != Input.ITEMS && isId(value);
                case "itemId" -> input != Input.USERS && isId(value);
                case "rating" -> input == Input.RATINGS && value.isNumber();
                case "action" -> input == Input.EVENTS && value.isValueNode();
                case "timestamp" -> value.isValueNode();
                case "type" -> input == Input.RATINGS || (pair && isEventType(value.textValue()));
                case "context" -> pair;
                case "attributes" -> !pair;
                case "withdrawn" -> input == Input.ITEMS && value.isBoolean();
                default -> false;
            };
            if (!plain && !value.isNull()) {
                return false;
            }
            needed -= pair && plain && isRequired(field.getKey()) ? 1 : 0;
        }
        return needed == 0 || hasOwnNames(input, record);
    }

    private static boolean isId(JsonNode value) {
        return value.isTextual() || value.isIntegralNumber();
    }

    private static boolean isEventType(@Nullable String type) {
        return "event".equals(type) || "retraction".equals(type);
    }

    private static boolean isRequired(String name) {
        return name.equals("userId") || name.equals("itemId") || name.equals("rating");
    }

    /** A long in our Avro has its unit in the schema, so it must escape JSON's guess at seconds. */
    static void markMilliseconds(ObjectNode record) {
        JsonNode time = record.path("timestamp");
        if (time.isIntegralNumber() && !(time instanceof LogicalTypes.Time) && time.longValue() < MILLISECONDS_BELOW) {
            record.set("timestamp", LogicalTypes.time("timestamp-millis", time.longValue()));
        }
    }

    private static boolean isType(JsonNode record, String type) {
        return type.equals(record.path("type").textValue());
    }
}
