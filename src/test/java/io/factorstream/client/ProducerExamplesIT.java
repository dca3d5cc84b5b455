package io.factorstream.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.factorstream.DocExamples;
import io.factorstream.Programs;
import io.factorstream.SharedBroker;
import io.factorstream.StandInRegistry;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.wire.Event;
import io.factorstream.wire.InvalidEventException;
import io.factorstream.wire.Limits;
import io.factorstream.wire.OneEventDecoder;
import io.factorstream.wire.RegistryUnavailableException;
import io.factorstream.wire.SchemaRegistry;
import io.factorstream.wire.Topics;
import io.factorstream.wire.WireFormat;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.kafka.common.errors.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples of docs/how-to/send-to-kafka.md as they are printed, and the Java producer beside Python's client. */
class ProducerExamplesIT {
    private static final int PARTITIONS = 4;
    private static final Event RATING = new Event.Rate(new Rating("ana", "heat", 4.5, 0));
    private static final Event USER = new Event.DescribeUser("ana", Attributes.of(Map.of("age", 31)), 0);
    private static final Event ITEM = new Event.DescribeItem(
            "heat", Attributes.of(Map.of("year", 1995, "genres", List.of("crime", "drama"))), false, 0);

    private final Topics topics = new Topics(SharedBroker.newPrefix());
    private final StandInRegistry registry = new StandInRegistry();
    private final OneEventDecoder decoder = new OneEventDecoder(
            RatingScale.FIVE_STARS, Limits.DEFAULT, new SchemaRegistry(registry.url(), null), Clock.systemUTC());

    @BeforeEach
    void createTopics() throws Exception {
        SharedBroker.createTopics(PARTITIONS, topics.ratings(), topics.users(), topics.items());
    }

    @AfterEach
    void stopRegistry() {
        registry.close();
    }

    @Test
    void theJavaExampleSendsEveryKindOfEvent(@TempDir Path folder) throws Exception {
        Path source = Files.writeString(folder.resolve("Send.java"), example("java", 0));
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", source.toString()))
                .isZero();
        try (var loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
            loader.loadClass("Send").getMethod("main", String[].class).invoke(null, (Object) new String[0]);
        }
        assertSent(
                RATING,
                new Event.Retract("ana", "heat", 0),
                new Event.Erase("ana", 0),
                USER,
                ITEM,
                new Event.DescribeItem("heat", null, true, 0));
    }

    @Test
    void theKcatExampleIsRead() throws IOException {
        Programs.assumeWorks("kcat", "kcat", "-V");
        run("sh", "-ec", example("sh", 0));
        assertSent(RATING, ITEM);
    }

    @Test
    void thePythonExamplesAreRead() throws IOException {
        assumePython();
        run(Programs.PYTHON, "-c", example("python", 0));
        run(Programs.PYTHON, "-c", example("python", 1));
        assertSent(RATING, RATING, USER);
    }

    @Test
    void pythonReadsTheConfluentFormat() throws IOException {
        assumePython();
        Attributes context = Attributes.of(Map.of("n", 2, "s", "é🎬", "l", List.of("a")));
        try (RatingProducer producer = confluentProducer()) {
            producer.rate(new Rating("ana", "heat", 4.5, 1234, context)).join();
        }
        String script = """
                import json, sys
                from confluent_kafka import Consumer, TopicPartition, avro
                consumer = Consumer({"bootstrap.servers": sys.argv[1], "group.id": "py", "enable.auto.commit": False})
                consumer.assign([TopicPartition(sys.argv[3], int(sys.argv[4]), 0)])
                values = avro.MessageSerializer(avro.CachedSchemaRegistryClient({"url": sys.argv[2]}))
                print(json.dumps(values.decode_message(consumer.poll(60).value())))
                """;
        String printed = run(
                Programs.PYTHON,
                "-c",
                script,
                SharedBroker.bootstrapServers(),
                registry.url().toString(),
                topics.ratings(),
                String.valueOf(Topics.partitionOf("ana", PARTITIONS)));
        ObjectMapper json = new ObjectMapper();
        assertThat(json.readTree(printed)).isEqualTo(json.readTree("""
                {"type": "rating", "userId": "ana", "itemId": "heat", "rating": 4.5, "timestamp": 1234,
                 "context": {"n": 2.0, "s": "é🎬", "l": ["a"]}}"""));
    }

    @Test
    void anOldRatingIsNotOldToRetentionAndATombstoneKeepsItsEventTime() {
        long start = System.currentTimeMillis();
        try (RatingProducer producer = confluentProducer()) {
            assertThat(producer.send(RATING).join().timestamp()).isGreaterThanOrEqualTo(start);
            assertThat(producer.send(new Event.DescribeUser("ana", null, 77))
                            .join()
                            .timestamp())
                    .isEqualTo(77);
        }
    }

    @Test
    void badEventsThrowAtOnceAndOutagesFailTheFuture() {
        try (RatingProducer producer = confluentProducer()) {
            assertThatThrownBy(() -> producer.rate("", "i", 3)).isInstanceOf(InvalidEventException.class);
            assertThatThrownBy(() -> producer.rate("u", "i", Double.NaN)).hasMessage("rating must be a finite number");
            registry.stop();
            assertThatThrownBy(producer.send(RATING)::join).hasCauseInstanceOf(RegistryUnavailableException.class);
        }
        try (RatingProducer producer = RatingProducer.builder(SharedBroker.bootstrapServers())
                .prefix(SharedBroker.newPrefix())
                .kafkaProperties(Map.of("max.block.ms", 50))
                .build()) {
            assertThatThrownBy(producer.send(RATING)::join).hasCauseInstanceOf(TimeoutException.class);
        }
        assertSent();
    }

    private RatingProducer confluentProducer() {
        return RatingProducer.builder(SharedBroker.bootstrapServers())
                .prefix(topics.prefix())
                .format(WireFormat.CONFLUENT)
                .schemaRegistry(registry.url(), null)
                .build();
    }

    private void assertSent(Event... expected) {
        List<Event> events = new ArrayList<>();
        for (String topic : List.of(topics.ratings(), topics.users(), topics.items())) {
            for (var record : SharedBroker.readAll(topic)) {
                if (record.key() != null) {
                    assertThat(record.partition())
                            .isEqualTo(Topics.partitionOf(new String(record.key(), UTF_8), PARTITIONS));
                }
                if (topic.equals(topics.ratings())) {
                    events.add(decoder.rating(record.key(), record.value(), record.timestamp()));
                } else if (topic.equals(topics.users())) {
                    events.add(decoder.user(record.key(), record.value(), record.timestamp()));
                } else {
                    events.add(decoder.item(record.key(), record.value(), record.timestamp()));
                }
            }
        }
        assertThat(events)
                .map(ProducerExamplesIT::untimed)
                .isEqualTo(Stream.of(expected).map(ProducerExamplesIT::untimed).toList());
    }

    private static String untimed(Event event) {
        return event.toString().replaceAll("timestamp=\\d+", "");
    }

    private String example(String language, int index) throws IOException {
        return new DocExamples("how-to/send-to-kafka.md", topics, registry.url()).get(language, index);
    }

    static void assumePython() {
        Programs.assumeWorks(
                "python3-confluent-kafka, python3-avro and python3-requests",
                Programs.PYTHON,
                "-c",
                "import confluent_kafka.avro");
    }

    static String run(String... command) {
        Programs.Result result = Programs.run(new ProcessBuilder(command));
        assertThat(result.exitCode()).as(result.err()).isZero();
        return result.out();
    }
}
