package io.factorstream.bench;

import io.factorstream.client.RatingProducer;
import io.factorstream.model.Rating;
import io.factorstream.wire.Event;
import io.factorstream.wire.Topics;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** A process that takes ratings from its own topics: the service, or the bare topology. */
record Side(String name, Jvm jvm, Broker broker, Topics topics) {
    /** Returns once the broker holds every event. */
    @SuppressWarnings("FutureReturnValueIgnored") // A failure is kept, and thrown at the end.
    void send(Stream<? extends Event> events) {
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        try (RatingProducer producer = broker.bulkProducer(topics)) {
            events.forEach(event -> {
                producer.send(event).whenComplete((sent, cause) -> failure.compareAndSet(null, cause));
            });
        }
        if (failure.get() != null) {
            throw new IllegalStateException("the broker did not take an event", failure.get());
        }
    }

    void sendRatings(Stream<Rating> ratings) {
        send(ratings.map(Event.Rate::new));
    }

    /** Returns once the ratings' effects are committed. */
    void load(Stream<Rating> ratings) throws Exception {
        sendRatings(ratings);
        awaitCommitted(broker.ends(topics.ratings()), 200);
    }

    /** The items' share of the service's work trails the users'. */
    void awaitItems() throws Exception {
        Map<TopicPartition, Long> sent = broker.ends(topics.internal("inbox-items"));
        sent.replaceAll((partition, afterMarker) -> afterMarker - 1);
        awaitCommitted(sent, 25);
    }

    void awaitCommitted(Map<TopicPartition, Long> ends, long everyMillis) throws Exception {
        Wait.until(name + " to commit its input", everyMillis, () -> {
            jvm.requireAlive();
            return broker.hasCommitted(topics.prefix(), ends);
        });
    }
}
