package io.factorstream.client;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.wire.Event;
import io.factorstream.wire.EventEncoder;
import io.factorstream.wire.InvalidEventException;
import io.factorstream.wire.Limits;
import io.factorstream.wire.RegistryUnavailableException;
import io.factorstream.wire.SchemaRegistry;
import io.factorstream.wire.Topics;
import io.factorstream.wire.WireFormat;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * Sends ratings, events and attributes to FactorStream. Thread-safe: share one.
 *
 * <pre>{@code
 * try (RatingProducer producer = RatingProducer.builder("localhost:9092").build()) {
 *     producer.rate("ana", "heat", 4.5).join();
 * }
 * }</pre>
 *
 * A future completes once every in-sync replica holds the record. It completes on Kafka's network thread, so chain
 * slow work with an {@code Async} method. An event past the {@link Limits} throws {@link InvalidEventException} at once.
 */
public final class RatingProducer implements AutoCloseable {
    private final Producer<byte[], byte[]> producer;
    private final EventEncoder encoder;
    private final EventClock clock = new EventClock(System::currentTimeMillis);

    private RatingProducer(Builder builder) {
        encoder = new EventEncoder(builder.topics, builder.format, builder.registry);
        Map<String, Object> settings = new HashMap<>(builder.settings);
        settings.put(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true);
        settings.put(ProducerConfig.ACKS_CONFIG, "all");
        producer = new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    }

    public static Builder builder(String bootstrapServers) {
        return new Builder(bootstrapServers);
    }

    /** Rates an item now, replacing any earlier rating of it by that user. */
    public CompletableFuture<RecordMetadata> rate(String userId, String itemId, double rating) {
        return rate(userId, itemId, rating, Map.of());
    }

    /** Rates an item now, with circumstances given as numbers, strings or lists of strings. */
    public CompletableFuture<RecordMetadata> rate(String userId, String itemId, double rating, Map<String, ?> context) {
        return rate(new Rating(userId, itemId, rating, clock.forRating(userId, itemId), Attributes.of(context)));
    }

    /** Sends a rating with its own event time. */
    public CompletableFuture<RecordMetadata> rate(Rating rating) {
        return send(new Event.Rate(rating));
    }

    public CompletableFuture<RecordMetadata> retract(String userId, String itemId) {
        return send(new Event.Retract(userId, itemId, clock.forRating(userId, itemId)));
    }

    /** Reports that the user took the item now, with no score and no named action. */
    public CompletableFuture<RecordMetadata> interact(String userId, String itemId) {
        return interact(userId, itemId, Interaction.NO_ACTION);
    }

    /** Reports something that the user did with the item now, such as "view" or "buy". */
    public CompletableFuture<RecordMetadata> interact(String userId, String itemId, String action) {
        return interact(userId, itemId, action, Map.of());
    }

    /** Reports an action now, with circumstances given as numbers, strings or lists of strings. */
    public CompletableFuture<RecordMetadata> interact(
            String userId, String itemId, String action, Map<String, ?> context) {
        return interact(
                new Interaction(userId, itemId, action, clock.forInteraction(userId, itemId), Attributes.of(context)));
    }

    /** Sends an event with its own event time. */
    public CompletableFuture<RecordMetadata> interact(Interaction interaction) {
        return send(new Event.Interact(interaction));
    }

    /** Takes one action back. {@link Interaction#NO_ACTION} names an event that had none. */
    public CompletableFuture<RecordMetadata> retractInteraction(String userId, String itemId, String action) {
        return send(new Event.RetractInteraction(userId, itemId, action, clock.forInteraction(userId, itemId)));
    }

    /**
     * Gives the user all that is held under a visitor's id, or comes under it later: call it at login. It is safe to
     * repeat. A visitor's id that already belongs to another user stays theirs, and the merge goes to the rejected topic.
     */
    public CompletableFuture<RecordMetadata> merge(String userId, String visitorId) {
        return send(new Event.Merge(userId, visitorId, clock.forMerge(userId, visitorId)));
    }

    /** Removes the user's ratings, events, attributes, predictions and merged ids. */
    public CompletableFuture<RecordMetadata> erase(String userId) {
        return send(new Event.Erase(userId, clock.forErasure(userId)));
    }

    /** Replaces all of a user's attributes. */
    public CompletableFuture<RecordMetadata> describeUser(String userId, Map<String, ?> attributes) {
        return send(new Event.DescribeUser(userId, Attributes.of(attributes), clock.forUserAttributes(userId)));
    }

    /** Replaces all of an item's attributes, and restores it if it was withdrawn. */
    public CompletableFuture<RecordMetadata> describeItem(String itemId, Map<String, ?> attributes) {
        return send(new Event.DescribeItem(itemId, Attributes.of(attributes), false, clock.forItemAttributes(itemId)));
    }

    /** Stops an item from being recommended. Its ratings and attributes stay. */
    public CompletableFuture<RecordMetadata> withdraw(String itemId) {
        return send(new Event.DescribeItem(itemId, null, true, clock.forItemAttributes(itemId)));
    }

    /** Sends any event. A failure of the broker or of the schema registry fails the future. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback reports the outcome.
    public CompletableFuture<RecordMetadata> send(Event event) {
        Limits.DEFAULT.check(event, System.currentTimeMillis());
        EventEncoder.Encoded encoded;
        try {
            encoded = encoder.encode(event);
        } catch (RegistryUnavailableException e) {
            return CompletableFuture.failedFuture(e);
        }
        // Retention goes by the record's timestamp, so only a tombstone, which has no value, carries event time there.
        Long timestamp = encoded.value() == null ? event.timestamp() : null;
        Headers headers = encoded.value() == null ? Topics.tombstoneHeaders() : null;
        CompletableFuture<RecordMetadata> acknowledged = new CompletableFuture<>();
        producer.send(
                new ProducerRecord<>(encoded.topic(), null, timestamp, encoded.key(), encoded.value(), headers),
                (metadata, failure) -> {
                    if (failure == null) {
                        acknowledged.complete(metadata);
                    } else {
                        acknowledged.completeExceptionally(failure);
                    }
                });
        return acknowledged;
    }

    /** Waits until every future so far has completed, well or badly. */
    public void flush() {
        producer.flush();
    }

    /** Sends what is pending, then closes. */
    @Override
    public void close() {
        producer.close();
    }

    /** Closes, failing the futures of records that are still unsent after the time-out. */
    public void close(Duration timeout) {
        producer.close(timeout);
    }

    /** The settings of a {@link RatingProducer}. The defaults are the service's: prefix "factorstream", and Avro. */
    public static final class Builder {
        private final Map<String, Object> settings = new HashMap<>();
        private Topics topics = new Topics(Topics.DEFAULT_PREFIX);
        private WireFormat format = WireFormat.AVRO;
        private @Nullable SchemaRegistry registry;

        private Builder(String bootstrapServers) {
            settings.put(ProducerConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrapServers);
        }

        public Builder prefix(String prefix) {
            topics = new Topics(prefix);
            return this;
        }

        public Builder format(WireFormat format) {
            this.format = format;
            return this;
        }

        /** The registry for {@link WireFormat#CONFLUENT}, with credentials as {@code user:password} or null. */
        public Builder schemaRegistry(URI url, @Nullable String credentials) {
            return schemaRegistry(new SchemaRegistry(url, credentials));
        }

        public Builder schemaRegistry(@Nullable SchemaRegistry registry) {
            this.registry = registry;
            return this;
        }

        /** Kafka producer settings, such as those for TLS and SASL. Idempotence and {@code acks=all} always hold. */
        public Builder kafkaProperties(Map<?, ?> properties) {
            properties.forEach((name, value) -> settings.put(name.toString(), value));
            return this;
        }

        public RatingProducer build() {
            return new RatingProducer(this);
        }
    }
}
