package io.factorstream.cli.output;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.wire.Event;
import io.factorstream.wire.Text;
import io.factorstream.wire.records.Input;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Events in words, each on one line. */
public final class EventText {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int LONGEST_VALUE = 400;

    private EventText() {}

    public static String of(Input input) {
        return input.name().toLowerCase(Locale.ROOT);
    }

    public static String of(List<Event> events) {
        return events.isEmpty()
                ? "changes nothing"
                : events.stream()
                        .map(event -> words(event) + " at " + Instant.ofEpochMilli(event.timestamp()))
                        .collect(Collectors.joining("; "));
    }

    private static String words(Event event) {
        if (event instanceof Event.Rate rate) {
            Rating rating = rate.rating();
            return "rating " + rating.value() + pair(rating.userId(), rating.itemId()) + context(rating.context());
        }
        if (event instanceof Event.Retract gone) {
            return "retraction of the rating" + pair(gone.userId(), gone.itemId());
        }
        if (event instanceof Event.Interact interact) {
            Interaction done = interact.interaction();
            return action(done.action()) + pair(done.userId(), done.itemId()) + context(done.context());
        }
        if (event instanceof Event.RetractInteraction gone) {
            return "retraction of the " + action(gone.action()) + pair(gone.userId(), gone.itemId());
        }
        if (event instanceof Event.Erase erase) {
            return "erasure of user " + json(erase.userId());
        }
        if (event instanceof Event.Merge merge) {
            return "merge of visitor " + json(merge.visitorId()) + " into user " + json(merge.userId());
        }
        if (event instanceof Event.DescribeUser user) {
            Attributes attributes = user.attributes();
            return "user " + json(user.userId())
                    + (attributes == null ? " loses all attributes" : " has " + json(attributes.asMap()));
        }
        Event.DescribeItem item = (Event.DescribeItem) event;
        Attributes attributes = item.attributes();
        return "item " + json(item.itemId())
                + (attributes == null ? " keeps its attributes" : " has " + json(attributes.asMap()))
                + (item.withdrawn() ? " and is withdrawn" : "");
    }

    private static String action(String action) {
        return action.equals(Interaction.NO_ACTION) ? "event" : "event " + json(action);
    }

    private static String pair(String userId, String itemId) {
        return " by user " + json(userId) + " on item " + json(itemId);
    }

    private static String context(Attributes context) {
        return context.isEmpty() ? "" : " in the context " + json(context.asMap());
    }

    private static String json(Object value) {
        return Text.oneLine(JSON.valueToTree(value).toString(), LONGEST_VALUE);
    }
}
