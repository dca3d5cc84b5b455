package io.factorstream.stream.intake;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import io.factorstream.wire.Event;
import org.jspecify.annotations.Nullable;

/**
 * A checked event on its way to the task that owns its user or item.
 *
 * @param origin the partition of the input topic that it came from
 */
public record RoutedEvent(Event event, int origin) {
    private static final int RATE = 1;
    private static final int RETRACT = 2;
    private static final int ERASE = 3;
    private static final int DESCRIBE_USER = 4;
    private static final int DESCRIBE_ITEM = 5;
    private static final int INTERACT = 6;
    private static final int RETRACT_INTERACTION = 7;
    private static final int MERGE = 8;

    /** The id that the event is routed by. */
    public String owner() {
        if (event instanceof Event.Rate rate) {
            return rate.rating().userId();
        } else if (event instanceof Event.Retract retract) {
            return retract.userId();
        } else if (event instanceof Event.Interact interact) {
            return interact.interaction().userId();
        } else if (event instanceof Event.RetractInteraction retract) {
            return retract.userId();
        } else if (event instanceof Event.Erase erase) {
            return erase.userId();
        } else if (event instanceof Event.Merge merge) {
            return merge.userId();
        } else if (event instanceof Event.DescribeUser user) {
            return user.userId();
        }
        return ((Event.DescribeItem) event).itemId();
    }

    public byte[] toBytes() {
        ValueWriter out = new ValueWriter(64).whole(origin).text(owner()).whole(event.timestamp());
        if (event instanceof Event.Rate rate) {
            Rating rating = rate.rating();
            out.whole(RATE).text(rating.itemId()).number(rating.value()).attributes(rating.context());
        } else if (event instanceof Event.Retract retract) {
            out.whole(RETRACT).text(retract.itemId());
        } else if (event instanceof Event.Interact interact) {
            Interaction done = interact.interaction();
            out.whole(INTERACT).text(done.itemId()).text(done.action()).attributes(done.context());
        } else if (event instanceof Event.RetractInteraction retract) {
            out.whole(RETRACT_INTERACTION).text(retract.itemId()).text(retract.action());
        } else if (event instanceof Event.Merge merge) {
            out.whole(MERGE).text(merge.visitorId());
        } else if (event instanceof Event.DescribeUser user) {
            putOptional(out.whole(DESCRIBE_USER), user.attributes());
        } else if (event instanceof Event.DescribeItem item) {
            putOptional(out.whole(DESCRIBE_ITEM), item.attributes()).flag(item.withdrawn());
        } else {
            out.whole(ERASE);
        }
        return out.toBytes();
    }

    public static RoutedEvent fromBytes(byte[] bytes) {
        ValueReader in = new ValueReader(bytes);
        int origin = in.count();
        String id = in.text();
        long time = in.whole();
        Event event = switch (in.count()) {
            case RATE -> new Event.Rate(new Rating(id, in.text(), in.number(), time, in.attributes()));
            case RETRACT -> new Event.Retract(id, in.text(), time);
            case INTERACT -> new Event.Interact(new Interaction(id, in.text(), in.text(), time, in.attributes()));
            case RETRACT_INTERACTION -> new Event.RetractInteraction(id, in.text(), in.text(), time);
            case ERASE -> new Event.Erase(id, time);
            case MERGE -> new Event.Merge(id, in.text(), time);
            case DESCRIBE_USER -> new Event.DescribeUser(id, optional(in), time);
            case DESCRIBE_ITEM -> new Event.DescribeItem(id, optional(in), in.flag(), time);
            default -> throw new IllegalStateException("an inbox holds an event of an unknown kind");
        };
        return new RoutedEvent(event, origin);
    }

    private static ValueWriter putOptional(ValueWriter out, @Nullable Attributes attributes) {
        return attributes == null ? out.flag(false) : out.flag(true).attributes(attributes);
    }

    private static @Nullable Attributes optional(ValueReader in) {
        return in.flag() ? in.attributes() : null;
    }
}
