package io.factorstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.SharedBroker;
import io.factorstream.http.Api;
import io.factorstream.wire.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The service on topics that somebody else owns. */
class BorrowedTopicsIT {
    private final String prefix = SharedBroker.newPrefix();
    private final String shop = SharedBroker.newPrefix();
    private final String reviews = shop + ".reviews";
    private final String clicks = shop + ".clicks";
    private final String customers = shop + ".customers";
    private final String products = shop + ".products";
    private final Map<String, Object> kafka = Map.of("bootstrap.servers", SharedBroker.bootstrapServers());

    @TempDir
    private Path folder;

    @Test
    void eachRecordCountsOnceAsTheTopicsGrowAndTheServiceRestarts() throws Exception {
        SharedBroker.createTopics(7, reviews);
        SharedBroker.createTopics(1, clicks, products);
        SharedBroker.createTopics(5, customers);
        review(0, 70, 7);
        send(clicks, 0, null, "{'visitor':{'id':'u1'},'sku':'hat','event':'view'}");
        send(customers, 4, "{'id':'u1'}", "{'id':'u1','age':31}");
        send(products, 0, "{'id':'hat'}", "{'id':'hat','in_stock':true}");
        send(reviews, 6, null, "{'who':1}");
        send(reviews, 1, null, "{'who':2}");
        send(reviews, 1, null, "{'customer_id':'u','product_id':'i','points':9}");

        try (TestService service = start("first")) {
            Api api = service.api;
            api.sweep();
            JsonNode status = api.get("/v1/status");
            assertThat(counts(status)).containsExactly(70L, 1L, 73L, 3L);
            assertThat(api.get("/v1/users/u1").at("/attributes/age").asInt()).isEqualTo(31);
            assertThat(status.get("rejections"))
                    .map(cause -> cause.get("count") + " " + cause.get("reason").asText())
                    .containsExactly("2 missing_field", "1 out_of_scale");
            assertThat(status.at("/rejections/0/message").asText()).contains("--user-field", "who");

            api.rate("by-http", "hat", 3);
            String body = Files.readString(Path.of("src/test/resources/records/item-boolean.json"));
            api.send("PUT", "/v1/items/cap?wait=true", Api.JSON.readTree(body)).expect(200);
            assertThat(Api.itemIds(api.get("/v1/popular?filter=in_stock:true")))
                    .containsExactlyInAnyOrder("hat", "cap");

            try (Admin admin = Admin.create(kafka)) {
                admin.createPartitions(Map.of(reviews, NewPartitions.increaseTo(12)))
                        .all()
                        .get();
            }
            review(70, 130, 12);
            api.sweep();
            assertThat(counts(api.get("/v1/status"))).containsExactly(131L, 1L, 135L, 3L);
        }

        review(130, 150, 12);
        send(reviews, 5, "{'id':5}", null);
        try (TestService service = start("rebuilt")) {
            await().atMost(Api.PATIENCE)
                    .until(() -> service.api.get("/v1/status").get("lag").asLong() == 0);
            assertThat(counts(service.api.get("/v1/status"))).containsExactly(150L, 1L, 156L, 3L);
            assertThat(service.api.get("/v1/users/u5").get("ratings").asInt()).isZero();

            service.api.delete("/v1/users/u1");
            assertThat(service.api.get("/v1/users/u1").path("attributes")).isEmpty();
        }
        assertThat(SharedBroker.readAll(customers)).hasSize(1);
        assertARestoreReadsOnAndKnowsTheRows();
    }

    private void assertARestoreReadsOnAndKnowsTheRows() throws Exception {
        String servers = "--bootstrap-servers=" + SharedBroker.bootstrapServers();
        Path export = folder.resolve("export");
        Invocation exported = Invocation.of("export", servers, "--topic-prefix=" + prefix, "--out=" + export);
        assertThat(exported.code()).as(exported.err()).isZero();
        assertThat(export.resolve("rows.jsonl")).content().contains("\"u2\"").doesNotContain("\"u1\"");
        // Deletes that name only a key, of rows that were read before the export. The last is the erased user's.
        send(reviews, 6, "{'id':6}", null);
        send(reviews, 11, "{'id':71}", null);
        send(reviews, 1, "{'id':1}", null);

        String[] target = {"--topic-prefix=" + SharedBroker.newPrefix(), "--partitions=2"};
        long applied;
        try (TestService service = TestService.start(folder.resolve("restored"), target)) {
            Invocation load = Invocation.of("load", servers, target[0], "--from=" + export);
            assertThat(load.code()).as(load.err()).isZero();
            String[] faulty = {
                "{'type':'factorstream.position','topic':'t'}",
                "{'type':'factorstream.firstSeen','itemId':'i','timestamp':1}"
            };
            Stream.of(faulty).forEach(note -> send(service.prefix + ".ratings", 0, null, note));
            service.node().progress().caughtUp(Api.PATIENCE).join();
            applied = service.api.get("/v1/status").get("events").asLong();
            assertThat(counts(service.api.get("/v1/status"))).containsExactly(149L, 0L, applied, 2L);
        }
        try (TestService service = start("restored", target)) {
            service.node().progress().caughtUp(Api.PATIENCE).join();
            // The two deletes, and the one product, as items are read from their start.
            assertThat(counts(service.api.get("/v1/status"))).containsExactly(147L, 0L, applied + 3, 2L);
            assertThat(service.api.get("/v1/users/u71").get("ratings").asInt()).isZero();
        }
    }

    @Test
    void aMissingTopicIsAClearErrorAndIsNotCreated() throws Exception {
        SharedBroker.createTopics(1, "db." + reviews);
        assertThatThrownBy(() -> TestService.start(folder, "--ratings-topic=" + reviews))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining("--ratings-topic names the topic " + reviews + ", which does not exist")
                .hasMessageContaining("db." + reviews);
        assertThat(topics()).doesNotContain(reviews);
    }

    @Test
    void aDryRunShowsEachRecordAndStoresNothing() throws Exception {
        SharedBroker.createTopics(2, reviews);
        send(reviews, 0, null, "{'user_id':7,'movieId':9,'stars':4,'created_at':'2024-03-25 10:15:00'}");
        send(reviews, 1, null, "{'who':7}");
        send(reviews, 1, null, "{'never':'read'}");
        Path data = folder.resolve("data");
        Invocation run = Invocation.of(
                "serve",
                "--dry-run=2",
                "--bootstrap-servers=" + SharedBroker.bootstrapServers(),
                "--topic-prefix=" + prefix,
                "--data-dir=" + data,
                "--ratings-topic=" + reviews);
        assertThat(run.code()).as(run.err()).isZero();
        assertThat(run.out().lines())
                .containsExactly(
                        reviews + ", read as ratings:",
                        "  partition 0, offset 0: rating 4.0 by user \"7\" on item \"9\" at 2024-03-25T10:15:00Z",
                        "  partition 1, offset 0: rejected as missing_field: userId is missing; name its field with"
                                + " --user-field. The record has who",
                        "  1 of 2 understood",
                        "Nothing was stored.");
        assertThat(topics()).noneMatch(name -> name.startsWith(prefix + ".") || name.startsWith(prefix + "-"));
        assertThat(data).doesNotExist();
    }

    private TestService start(String dataDir, String... overrides) throws IOException {
        Stream<String> flags = Stream.of(
                "--topic-prefix=" + prefix,
                "--partitions=3",
                "--rank=2",
                "--ratings-topic=" + reviews,
                "--events-topic=" + clicks,
                "--users-topic=" + customers,
                "--items-topic=" + products,
                "--rating-field=points");
        return TestService.start(
                Files.createDirectories(folder.resolve(dataDir)),
                Stream.concat(flags, Stream.of(overrides)).toArray(String[]::new));
    }

    private static List<Long> counts(JsonNode status) {
        return Stream.of("ratings", "interactions", "events", "rejected")
                .map(name -> status.get(name).asLong())
                .toList();
    }

    private List<String> topics() throws Exception {
        try (Admin admin = Admin.create(kafka)) {
            return List.copyOf(admin.listTopics().names().get());
        }
    }

    private void review(int from, int to, int partitions) {
        try (var producer = new KafkaProducer<>(kafka, new StringSerializer(), new StringSerializer())) {
            for (int n = from; n < to; n++) {
                String row = "{\"customer_id\":\"u%d\",\"product_id\":%d,\"points\":%d}".formatted(n, n % 9, 1 + n % 5);
                producer.send(new ProducerRecord<>(reviews, n % partitions, "{\"id\":" + n + "}", row));
            }
        }
    }

    private void send(String topic, int partition, String key, String value) {
        try (var producer = new KafkaProducer<>(kafka, new StringSerializer(), new StringSerializer())) {
            producer.send(new ProducerRecord<>(topic, partition, json(key), json(value)));
        }
    }

    private static String json(String singleQuoted) {
        return singleQuoted == null ? null : singleQuoted.replace('\'', '"');
    }
}
