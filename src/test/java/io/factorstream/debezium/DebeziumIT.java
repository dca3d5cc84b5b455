package io.factorstream.debezium;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.DocExamples;
import io.factorstream.SharedBroker;
import io.factorstream.cli.TestService;
import io.factorstream.http.Api;
import io.factorstream.model.Rating;
import io.factorstream.wire.Topics;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Inserts, updates and deletes rows of a real PostgreSQL, and checks what the service holds and lists. */
@EnabledIfSystemProperty(named = "debezium", matches = "true", disabledReason = "needs -Pdebezium")
class DebeziumIT {
    private static final int CUSTOMERS = 13;
    private static final String OTHER_TABLES = """
            CREATE TABLE customers (id integer PRIMARY KEY, age integer);
            CREATE TABLE clicks (id bigserial PRIMARY KEY, user_id integer, sku text, event text, ts timestamptz DEFAULT now());
            """;
    private static final String SNAPSHOT = """
            INSERT INTO products VALUES ('hat', 'Hat', 9.99, true, '{wool,red}'), ('cap', 'Cap', 5, true, '{}'),
                ('tie', 'Tie', 20.5, false, NULL), ('bag', 'Bag', 30, true, '{red}');
            INSERT INTO reviews (customer_id, product_id, stars, created_at)
                SELECT c, p.id, 1 + (c * length(p.title || p.price) % 8) / 2.0, '2024-03-25 10:15:00'
                FROM generate_series(1, 12) c, products p WHERE p.id <> 'bag';
            INSERT INTO customers VALUES (1, 31), (2, 45);
            INSERT INTO clicks (user_id, sku, event) VALUES (20, 'hat', 'view'), (21, 'cap', 'buy');
            """;

    /** The other way in which Debezium is often run: flattened, without schemas, and with tombstones for deletes. */
    private static final String FLATTENED = """
            name=flat
            slot.name=flat
            publication.name=flat
            topic.prefix=flat
            table.include.list=public.clicks,public.customers
            key.converter=org.apache.kafka.connect.json.JsonConverter
            key.converter.schemas.enable=false
            value.converter=org.apache.kafka.connect.json.JsonConverter
            value.converter.schemas.enable=false
            transforms=unwrap
            transforms.unwrap.type=io.debezium.transforms.ExtractNewRecordState
            """;

    private final DocExamples manual =
            new DocExamples("how-to/read-existing-topics.md", new Topics("unused"), URI.create(""));

    @Test
    void theServiceFollowsTheTables(@TempDir Path folder) throws Exception {
        try (Postgres database = new Postgres()) {
            database.sql(manual.get("sql", 0) + OTHER_TABLES + SNAPSHOT);
            String connector = manual.get("properties", 0)
                    .replace("5432", String.valueOf(database.port))
                    .replace("localhost", "127.0.0.1");
            try (ConnectWorker worker = new ConnectWorker(folder, List.of(connector, connector + FLATTENED))) {
                awaitTopics(worker);
                try (TestService service = TestService.start(
                        folder.resolve("data"),
                        "--rank=2",
                        "--ratings-topic=shop.public.reviews",
                        "--items-topic=shop.public.products",
                        "--events-topic=flat.public.clicks",
                        "--users-topic=flat.public.customers")) {
                    checkSnapshot(database, service);
                    checkChanges(database, service);
                    assertThat(service.api.get("/v1/status").get("rejections")).isEmpty();
                }
            }
        }
    }

    private static void checkSnapshot(Postgres database, TestService service) {
        Api api = service.api;
        eventually(() -> {
            assertRatingsMatch(database, service);
            assertThat(api.get("/v1/status").get("interactions").asInt()).isEqualTo(2);
            assertThat(api.get("/v1/users/2").at("/attributes/age").asInt()).isEqualTo(45);
            assertThat(listed(api, "filter=tags:red&filter=price:9..10&filter=in_stock:true"))
                    .containsExactly("hat");
            assertThat(listed(api, "")).containsExactlyInAnyOrder("hat", "cap", "tie", "bag");
        });
        assertThat(service.node().users().ratings("1"))
                .extracting(Rating::timestamp)
                .containsOnly(1_711_361_700_000L);
        api.sweep();
        assertThat(Api.itemIds(api.get("/v1/users/3/recommendations"))).containsExactly("bag");
    }

    private static void checkChanges(Postgres database, TestService service) {
        Api api = service.api;
        database.sql("INSERT INTO reviews (customer_id, product_id, stars) VALUES (13, 'bag', 4.5)");
        database.sql("UPDATE reviews SET stars = 5 WHERE customer_id = 1");
        database.sql("UPDATE reviews SET product_id = 'bag' WHERE customer_id = 2 AND product_id = 'hat'");
        database.sql("DELETE FROM reviews WHERE customer_id = 3 AND product_id = 'cap'");
        database.sql("DELETE FROM reviews WHERE customer_id = 4;"
                + "INSERT INTO reviews (customer_id, product_id, stars) VALUES (4, 'hat', 1.5)");
        database.sql("UPDATE reviews SET stars = NULL WHERE customer_id = 5 AND product_id = 'hat'");
        database.sql("ALTER TABLE reviews REPLICA IDENTITY FULL");
        database.sql("DELETE FROM reviews WHERE customer_id = 6");
        database.sql("DELETE FROM products WHERE id = 'tie'; UPDATE products SET in_stock = false WHERE id = 'hat'");
        database.sql("DELETE FROM clicks WHERE user_id = 20; DELETE FROM customers WHERE id = 2");
        eventually(() -> {
            assertRatingsMatch(database, service);
            JsonNode status = api.get("/v1/status");
            assertThat(status.get("interactions").asInt()).isEqualTo(1);
            assertThat(status.get("lag").asInt()).isZero();
            assertThat(api.get("/v1/users/2").path("attributes")).isEmpty();
            assertThat(listed(api, "filter=in_stock:false")).containsExactly("hat");
            assertThat(Api.itemIds(api.get("/v1/users/3/recommendations"))).containsExactlyInAnyOrder("bag", "cap");
        });
    }

    private static void assertRatingsMatch(Postgres database, TestService service) {
        assertThat(IntStream.rangeClosed(1, CUSTOMERS)
                        .mapToObj(id -> service.node().users().ratings(String.valueOf(id)))
                        .flatMap(List::stream)
                        .map(rating -> rating.userId() + "|" + rating.itemId() + "|" + rating.value()))
                .containsExactlyInAnyOrderElementsOf(
                        database.sql("SELECT customer_id, product_id, stars FROM reviews WHERE stars IS NOT NULL"));
    }

    private static List<String> listed(Api api, String query) {
        return Api.itemIds(api.get("/v1/popular?" + query));
    }

    private static void awaitTopics(ConnectWorker worker) throws IOException {
        List<String> topics =
                List.of("shop.public.reviews", "shop.public.products", "flat.public.clicks", "flat.public.customers");
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", SharedBroker.bootstrapServers()))) {
            await("Debezium's topics").atMost(Api.PATIENCE).until(() -> {
                worker.assertAlive();
                return admin.listTopics().names().get().containsAll(topics);
            });
        }
    }

    private static void eventually(Runnable check) {
        await().atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofMillis(250))
                .untilAsserted(check::run);
    }
}
