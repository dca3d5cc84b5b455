package io.factorstream.stream.intake;

import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.topics.InputTopic;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.TaskOutput;
import io.factorstream.wire.Event;
import io.factorstream.wire.EventEncoder;
import io.factorstream.wire.InvalidEventException;
import io.factorstream.wire.RegistryUnavailableException;
import io.factorstream.wire.WireFormat;
import io.factorstream.wire.records.RawRecord;
import io.factorstream.wire.records.RowMemory;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * A task's front door. Each input record is applied here, routed to its owner, rejected with a reason, or kept in the
 * store until the schema registry answers. Event time decides between writes, so others need not wait behind it.
 */
public final class Intake {
    private final Role role;
    private final InputDecoder decoder;
    private final TaskOutput output;
    private final KeyValueStore<Bytes, byte[]> store;
    private final TaskCounters counters;
    private final Consumer<RoutedEvent> owner;
    private final Rejects rejects;
    private final RegistryQueue queue;

    public Intake(
            Role role,
            IntakeWiring wiring,
            TaskOutput output,
            KeyValueStore<Bytes, byte[]> store,
            TaskCounters counters,
            Consumer<RoutedEvent> owner) {
        this.role = role;
        this.decoder = wiring.decoder();
        this.output = output;
        this.store = store;
        this.counters = counters;
        this.owner = owner;
        this.rejects = new Rejects(output, counters);
        this.queue = new RegistryQueue(
                store,
                counters,
                new RegistryObstacles(this::tryOut, wiring.waiting(), wiring.schemaWait()),
                this::admit,
                rejects::add);
    }

    public void accept(InputRecord record) {
        queue.offer(record);
    }

    /** Rejects an event that only its owner's state shows to be wrong. Its place in the input is no longer known. */
    public void refuse(Event event, InvalidEventException cause) {
        EventEncoder.Encoded encoded = new EventEncoder(output.topics(), WireFormat.JSON, null).encode(event);
        RawRecord raw = new RawRecord(encoded.key(), encoded.value(), event.timestamp());
        rejects.add(new InputRecord(encoded.topic(), -1, -1, raw), cause);
    }

    /** Call it every second or so. Returns whether it should be called again soon. */
    public boolean tick() {
        counters.intake.rejections.forgetOld(System.currentTimeMillis());
        return queue.retry();
    }

    /** Null once the record is dealt with. */
    private @Nullable RegistryUnavailableException admit(InputRecord record) {
        InputTopic topic = output.layout().input(record.topic());
        List<Event> events;
        try {
            if (topic == null) {
                throw new InvalidEventException(
                        InvalidEventException.UNKNOWN_SCHEMA, "record", "waited in a topic that is no longer read");
            }
            events = decoder.decode(topic, record.raw(), new StoredRows(store, topic.name()));
        } catch (InvalidEventException e) {
            rejects.add(record, e);
            return null;
        } catch (RegistryUnavailableException e) {
            return e;
        }
        for (Event event : events) {
            route(new RoutedEvent(event, record.partition()), topic);
        }
        return null;
    }

    private void route(RoutedEvent event, InputTopic topic) {
        int partition = output.layout().partitionOf(event.owner());
        // An erasure writes a tombstone where attributes came from, which must be a partition of our own topic.
        RoutedEvent routed = topic.borrowed() ? new RoutedEvent(event.event(), partition) : event;
        if (partition == output.partition()) {
            owner.accept(routed);
        } else {
            (role == Role.USERS ? counters.sentToUsers : counters.sentToItems)[partition]++;
            output.send(role.inbox(output.topics()), partition, null, routed.toBytes());
        }
    }

    /** As {@link #admit}, but with no effect, for another thread. */
    private @Nullable RegistryUnavailableException tryOut(InputRecord record) {
        InputTopic topic = output.layout().input(record.topic());
        try {
            if (topic != null) {
                decoder.decode(topic, record.raw(), RowMemory.onHeap());
            }
            return null;
        } catch (InvalidEventException | RegistryUnavailableException e) {
            return e instanceof RegistryUnavailableException away ? away : null;
        }
    }
}
