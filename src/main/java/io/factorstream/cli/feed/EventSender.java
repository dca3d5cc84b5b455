package io.factorstream.cli.feed;

import io.factorstream.cli.options.KafkaOptions;
import io.factorstream.cli.output.ProgressBar;
import io.factorstream.client.RatingProducer;
import io.factorstream.model.Attributes;
import io.factorstream.wire.Event;
import io.factorstream.wire.StartupException;
import io.factorstream.wire.Topics;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** Sends events in bulk, shows what the broker has acknowledged, and stops at the first one that fails. */
public final class EventSender implements AutoCloseable {
    private static final Map<String, Object> BULK =
            Map.of(ProducerConfig.LINGER_MS_CONFIG, 20, ProducerConfig.BATCH_SIZE_CONFIG, 128 * 1024);
    private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final RatingProducer producer;
    private final String servers;
    private final PrintWriter err;
    private final AtomicLong acknowledged = new AtomicLong();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    private final Map<TopicPartition, Written> written = new ConcurrentHashMap<>();

    /** The offsets of a partition from the first record that was sent up to the one after the last. */
    record Written(long from, long to) {
        Written with(Written other) {
            return new Written(Math.min(from, other.from), Math.max(to, other.to));
        }
    }

    private EventSender(RatingProducer producer, String servers, PrintWriter err) {
        this.producer = producer;
        this.servers = servers;
        this.err = err;
    }

    /** Throws a {@link StartupException} unless the broker answers and has the service's input topics. */
    public static EventSender connect(KafkaOptions kafka, String servers, PrintWriter err) {
        kafka.checkReachable(servers);
        Topics topics = kafka.topics();
        requireTopics(kafka, servers, List.of(topics.ratings(), topics.users(), topics.items()));
        RatingProducer producer = kafka.producer(servers)
                .kafkaProperties(BULK)
                .kafkaProperties(kafka.clientSettings(servers))
                .build();
        return new EventSender(producer, servers, err);
    }

    /** A broker that creates topics on first use would give them the wrong partitions and cleanup policy. */
    public static void requireTopics(KafkaOptions kafka, String servers, List<String> names) {
        try (Admin admin = Admin.create(kafka.clientSettings(servers))) {
            var descriptions = admin.describeTopics(names).topicNameValues();
            for (String name : names) {
                try {
                    Objects.requireNonNull(descriptions.get(name))
                            .toCompletionStage()
                            .toCompletableFuture()
                            .join();
                } catch (CompletionException e) {
                    String problem = e.getCause() instanceof UnknownTopicOrPartitionException
                            ? "has no topic " + name
                                    + ": start 'factorstream serve' first, which creates it, or check --topic-prefix"
                            : "would not describe the topic " + name + ": " + e.getMessage();
                    throw new StartupException("Kafka at " + servers + " " + problem, e);
                }
            }
        }
    }

    public void sendItems(Map<String, Attributes> items, long timestamp) {
        sendAll(
                "items",
                items.size(),
                sink -> items.forEach(
                        (id, attributes) -> sink.accept(new Event.DescribeItem(id, attributes, false, timestamp))));
    }

    public void sendUsers(Map<String, Attributes> users, long timestamp) {
        sendAll(
                "users",
                users.size(),
                sink -> users.forEach(
                        (id, attributes) -> sink.accept(new Event.DescribeUser(id, attributes, timestamp))));
    }

    /** Sends the {@code total} events that the source gives, and returns once all are acknowledged. */
    public void sendAll(String label, long total, Consumer<Consumer<Event>> source) {
        if (total == 0) {
            return;
        }
        ProgressBar bar = new ProgressBar(err, label, total);
        long before = acknowledged.get();
        try {
            source.accept(event -> {
                send(event);
                bar.update(acknowledged.get() - before);
            });
            awaitAcknowledgements();
        } finally {
            bar.finish(acknowledged.get() - before);
        }
    }

    /** Sends {@code count} events at so many a second. After a stall it makes up for at most a second. */
    public void sendPaced(Iterator<Event> events, double rate, long count, boolean reporting)
            throws InterruptedException {
        long before = acknowledged.get();
        long start = System.nanoTime();
        long reported = 0;
        double due = 0;
        String label = "live ratings: ";
        for (long sent = 0; sent < count; sent++) {
            long elapsed = System.nanoTime() - start;
            TimeUnit.NANOSECONDS.sleep((long) due - elapsed);
            due = Math.max(due, elapsed - 1e9) + 1e9 / rate;
            Event event = events.next();
            label = event instanceof Event.Interact ? "live events: " : label;
            send(event);
            if (reporting && elapsed - reported >= REPORT_NANOS) {
                reported = elapsed;
                err.println(label + (acknowledged.get() - before));
            }
        }
        awaitAcknowledgements();
        if (reporting) {
            err.println(label + (acknowledged.get() - before));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback records the outcome.
    private void send(Event event) {
        throwIfFailed();
        producer.send(event).whenComplete((metadata, problem) -> {
            if (problem == null) {
                written.merge(
                        new TopicPartition(metadata.topic(), metadata.partition()),
                        new Written(metadata.offset(), metadata.offset() + 1),
                        Written::with);
                acknowledged.incrementAndGet();
            } else {
                failure.compareAndSet(null, problem);
            }
        });
    }

    /** Where the acknowledged records lie. */
    Map<TopicPartition, Written> written() {
        return Map.copyOf(written);
    }

    private void awaitAcknowledgements() {
        producer.flush();
        throwIfFailed();
    }

    private void throwIfFailed() {
        Throwable problem = failure.get();
        if (problem != null) {
            throw new UncheckedIOException(new IOException(
                    "sending to Kafka at " + servers + " failed after " + acknowledged.get()
                            + " records were acknowledged; it is safe to send them all again: " + problem.getMessage(),
                    problem));
        }
    }

    /** Whatever is still unsent by now has been reported as a failure. */
    @Override
    public void close() {
        producer.close(Duration.ZERO);
    }
}
