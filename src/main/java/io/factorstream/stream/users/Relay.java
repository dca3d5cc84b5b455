package io.factorstream.stream.users;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.arrival.Pair;
import io.factorstream.stream.intake.RoutedEvent;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.store.StoredPair;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.TaskOutput;
import io.factorstream.wire.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Sends what a merge makes one user task owe another. It counts them apart, so that those who wait follow each hop. */
final class Relay {
    /** With one more event, which is bounded too, a part stays well under the broker's limit on a record. */
    private static final int PART_BYTES = 256 << 10;

    private final TaskOutput output;
    private final TaskCounters counters;

    Relay(TaskOutput output, TaskCounters counters) {
        this.output = output;
        this.counters = counters;
    }

    /** Differs after each sending. */
    long ticket() {
        return counters.relayed;
    }

    void send(MergeStep step) {
        send(step.receiver(), MergeStep.KEY, step.toBytes());
    }

    /** Sends an event that came under a visitor's id on to the user. */
    void forward(Event event, String userId) {
        send(userId, null, routed(asUsers(event, userId), userId).toBytes());
    }

    /** Sends all that is held of a visitor, in parts. */
    void move(Event.Merge merge, Attributes attributes, Map<String, Pair> pairs) {
        String userId = merge.userId();
        List<Event> events = new ArrayList<>();
        if (!attributes.isEmpty()) {
            events.add(standIn(attributes, userId));
        }
        pairs.forEach((itemId, pair) -> events.addAll(StoredPair.eventsOf(userId, itemId, pair)));
        List<RoutedEvent> part = new ArrayList<>();
        int parts = 0;
        int bytes = 0;
        for (Event event : events) {
            if (bytes >= PART_BYTES) {
                send(new MergeStep(MergeStep.Kind.PART, merge, parts++, part));
                part = new ArrayList<>();
                bytes = 0;
            }
            RoutedEvent routed = routed(event, userId);
            part.add(routed);
            bytes += routed.toBytes().length;
        }
        send(new MergeStep(MergeStep.Kind.LAST_PART, merge, parts, part));
    }

    private RoutedEvent routed(Event event, String userId) {
        return new RoutedEvent(event, output.layout().partitionOf(userId));
    }

    private void send(String receiver, @Nullable String key, byte[] value) {
        int partition = output.layout().partitionOf(receiver);
        counters.sentToUsers[partition]++;
        counters.relayed++;
        output.send(Role.USERS.inbox(output.topics()), partition, key, value);
    }

    private static Event asUsers(Event event, String userId) {
        long time = event.timestamp();
        if (event instanceof Event.Rate rate) {
            Rating rating = rate.rating();
            return new Event.Rate(new Rating(userId, rating.itemId(), rating.value(), time, rating.context()));
        } else if (event instanceof Event.Interact interact) {
            Interaction done = interact.interaction();
            return new Event.Interact(new Interaction(userId, done.itemId(), done.action(), time, done.context()));
        } else if (event instanceof Event.Retract retract) {
            return new Event.Retract(userId, retract.itemId(), time);
        } else if (event instanceof Event.RetractInteraction retract) {
            return new Event.RetractInteraction(userId, retract.itemId(), retract.action(), time);
        } else if (event instanceof Event.Merge merge) {
            return new Event.Merge(userId, merge.visitorId(), time);
        } else if (event instanceof Event.Erase) {
            return new Event.Erase(userId, time);
        }
        return standIn(Objects.requireNonNull(((Event.DescribeUser) event).attributes()), userId);
    }

    /** At the earliest time there is, a visitor's attributes give way to the user's own, whenever those come. */
    private static Event standIn(Attributes attributes, String userId) {
        return new Event.DescribeUser(userId, attributes, 0);
    }
}
