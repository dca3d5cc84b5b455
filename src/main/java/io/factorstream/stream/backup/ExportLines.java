package io.factorstream.stream.backup;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.stream.store.ErasureMark;
import io.factorstream.wire.Event;
import io.factorstream.wire.EventJson;
import io.factorstream.wire.Limits;
import java.time.Clock;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Locale;

/** The lines of an export: the JSON that the input topics take, with ids always as strings and times in ISO-8601. */
final class ExportLines {
    /** As a number, a time before 1973 would be read as seconds. */
    private static final DateTimeFormatter TIME =
            new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

    /** Before 1970, so a line without a time is refused. */
    private static final long NO_TIME = -1;

    private static final EventJson EVENTS =
            new EventJson(new RatingScale(-Double.MAX_VALUE, Double.MAX_VALUE), Limits.DEFAULT, Clock.systemUTC());

    private ExportLines() {}

    /** An event and the file that it belongs in. */
    record Line(ExportFile file, ObjectNode json) {}

    static Line of(ErasureMark mark) {
        return line(ExportFile.ERASURES, object().put("userHash", mark.userHash()), mark.timestamp(), Attributes.NONE);
    }

    static Line of(Event event) {
        long time = event.timestamp();
        if (event instanceof Event.Rate rate) {
            Rating rating = rate.rating();
            ObjectNode json = pair(rating.userId(), rating.itemId()).put("rating", rating.value());
            return line(ExportFile.RATINGS, json, time, rating.context());
        }
        if (event instanceof Event.Interact interact) {
            Interaction done = interact.interaction();
            return line(ExportFile.EVENTS, deed(done.userId(), done.itemId(), done.action()), time, done.context());
        }
        if (event instanceof Event.Retract retract) {
            return retraction(ExportFile.RATING_RETRACTIONS, pair(retract.userId(), retract.itemId()), time);
        }
        if (event instanceof Event.RetractInteraction retract) {
            return retraction(
                    ExportFile.EVENT_RETRACTIONS, deed(retract.userId(), retract.itemId(), retract.action()), time);
        }
        if (event instanceof Event.Merge merge) {
            ObjectNode json = object().put("userId", merge.userId()).put("visitorId", merge.visitorId());
            return line(ExportFile.MERGES, json.put("type", "merge"), time, Attributes.NONE);
        }
        if (event instanceof Event.DescribeUser user && user.attributes() != null) {
            ObjectNode json = object().put("userId", user.userId())
                    .putPOJO("attributes", user.attributes().asMap());
            return line(ExportFile.USERS, json, time, Attributes.NONE);
        }
        if (event instanceof Event.DescribeItem item) {
            ObjectNode json = object().put("itemId", item.itemId());
            if (item.attributes() != null) {
                json.putPOJO("attributes", item.attributes().asMap());
            }
            ExportFile file = item.attributes() == null ? ExportFile.WITHDRAWALS : ExportFile.ITEMS;
            return line(file, json.put("withdrawn", item.withdrawn()), time, Attributes.NONE);
        }
        throw new IllegalStateException(
                "an export has no line for " + event.getClass().getSimpleName());
    }

    private static ObjectNode object() {
        return JsonNodeFactory.instance.objectNode();
    }

    private static ObjectNode pair(String userId, String itemId) {
        return object().put("userId", userId).put("itemId", itemId);
    }

    private static ObjectNode deed(String userId, String itemId, String action) {
        ObjectNode json = pair(userId, itemId);
        return action.equals(Interaction.NO_ACTION) ? json : json.put("action", action);
    }

    private static Line retraction(ExportFile file, ObjectNode json, long time) {
        return line(file, json.put("type", "retraction"), time, Attributes.NONE);
    }

    private static Line line(ExportFile file, ObjectNode json, long time, Attributes context) {
        json.put("timestamp", TIME.format(Instant.ofEpochMilli(time)));
        return new Line(file, context.isEmpty() ? json : json.putPOJO("context", context.asMap()));
    }

    static ErasureMark mark(JsonNode line) {
        return new ErasureMark(line.path("userHash").asText(), EVENTS.time(line.get("timestamp"), NO_TIME))
                .checked(System.currentTimeMillis());
    }

    static Event event(ExportFile file, JsonNode line) {
        return switch (file) {
            case RATINGS, RATING_RETRACTIONS -> EVENTS.rating(line, NO_TIME);
            case EVENTS, EVENT_RETRACTIONS -> EVENTS.interaction(line, NO_TIME);
            case USERS -> EVENTS.user(null, line, NO_TIME);
            case ITEMS, WITHDRAWALS -> EVENTS.item(null, line, NO_TIME);
            case MERGES -> EVENTS.merge(line, NO_TIME);
            case ERASURES, POSITIONS, ROWS, FIRST_SEEN -> throw new IllegalStateException(file + " holds no events");
        };
    }
}
