package io.factorstream.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.avro.InteractionEvent;
import io.factorstream.avro.InteractionEventType;
import io.factorstream.avro.ItemEvent;
import io.factorstream.avro.RatingEvent;
import io.factorstream.avro.RatingEventType;
import io.factorstream.avro.UserEvent;
import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** The inverse of {@link EventDecoder}. Thread-safe. */
public final class EventEncoder {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final Topics topics;
    private final RecordCodec codec;

    /** A Kafka record. The key is the id of the user, or of the item described; a null value is a tombstone. */
    public record Encoded(String topic, byte[] key, byte @Nullable [] value) {}

    public EventEncoder(Topics topics, WireFormat format, @Nullable SchemaRegistry registry) {
        this.topics = topics;
        this.codec = new RecordCodec(format, registry);
    }

    /**
     * Registers the schemas of ratings and attributes, as {@link RecordCodec#prepare} does. That of events waits for the
     * first event, so that a deployment with none needs no right to its subject.
     */
    public void prepare() {
        codec.prepare(topics.ratings(), RatingEvent.getClassSchema());
        codec.prepare(topics.users(), UserEvent.getClassSchema());
        codec.prepare(topics.items(), ItemEvent.getClassSchema());
    }

    public Encoded encode(Event event) {
        long time = event.timestamp();
        if (event instanceof Event.Rate rate) {
            Rating rating = rate.rating();
            Map<String, Object> context = rating.context().isEmpty() ? null : toAvro(rating.context());
            return onRatings(new RatingEvent(
                    RatingEventType.rating, rating.userId(), rating.itemId(), rating.value(), time, context));
        }
        if (event instanceof Event.Retract retract) {
            return onRatings(
                    new RatingEvent(RatingEventType.retraction, retract.userId(), retract.itemId(), null, time, null));
        }
        if (event instanceof Event.Interact interact) {
            return onEvents(InteractionEventType.event, interact.interaction());
        }
        if (event instanceof Event.RetractInteraction retract) {
            return onEvents(
                    InteractionEventType.retraction,
                    new Interaction(retract.userId(), retract.itemId(), retract.action(), time));
        }
        if (event instanceof Event.Erase erase) {
            return onRatings(new RatingEvent(RatingEventType.erasure, erase.userId(), null, null, time, null));
        }
        if (event instanceof Event.Merge merge) {
            // JSON in every format, which the service tells by its first byte. No schema has a place for two users.
            ObjectNode json = JSON.createObjectNode()
                    .put("type", "merge")
                    .put("userId", merge.userId())
                    .put("visitorId", merge.visitorId())
                    .set("timestamp", Timestamps.write(time));
            return new Encoded(
                    topics.events(),
                    merge.userId().getBytes(UTF_8),
                    json.toString().getBytes(UTF_8));
        }
        if (event instanceof Event.DescribeUser user) {
            return user.attributes() == null
                    ? new Encoded(topics.users(), user.userId().getBytes(UTF_8), null)
                    : encoded(
                            topics.users(),
                            user.userId(),
                            new UserEvent(user.userId(), toAvro(user.attributes()), time));
        }
        Event.DescribeItem item = (Event.DescribeItem) event;
        return encoded(
                topics.items(),
                item.itemId(),
                new ItemEvent(item.itemId(), toAvro(item.attributes()), item.withdrawn(), time));
    }

    private Encoded onRatings(RatingEvent record) {
        return encoded(topics.ratings(), record.getUserId(), record);
    }

    private Encoded onEvents(InteractionEventType type, Interaction done) {
        String action = done.action().equals(Interaction.NO_ACTION) ? null : done.action();
        Map<String, Object> context = done.context().isEmpty() ? null : toAvro(done.context());
        return encoded(
                topics.events(),
                done.userId(),
                new InteractionEvent(type, done.userId(), done.itemId(), action, done.timestamp(), context));
    }

    private Encoded encoded(String topic, String id, SpecificRecord record) {
        byte[] value = codec.format() == WireFormat.JSON ? json(record) : codec.encode(topic, record);
        return new Encoded(topic, id.getBytes(UTF_8), value);
    }

    /** Unlike the codec's JSON, this leaves out nulls and keeps early timestamps from being read as seconds. */
    private static byte[] json(SpecificRecord record) {
        ObjectNode object = JSON.createObjectNode();
        for (Schema.Field field : record.getSchema().getFields()) {
            Object value = record.get(field.pos());
            if (value instanceof Long timestamp) {
                object.set(field.name(), Timestamps.write(timestamp));
            } else if (value != null) {
                object.putPOJO(field.name(), value);
            }
        }
        return object.toString().getBytes(UTF_8);
    }

    private static @Nullable Map<String, Object> toAvro(@Nullable Attributes attributes) {
        return attributes == null ? null : AvroAttributes.toAvro(attributes);
    }
}
