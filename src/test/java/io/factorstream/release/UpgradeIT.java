package io.factorstream.release;

import static io.factorstream.release.RunningService.JSON;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A release's own jar fills a folder and its topics, and is stopped with writes still in flight. Today's code must open
 * them whole and go on, and the release's programs must work against it.
 */
class UpgradeIT {
    private static final int USERS = 24;
    private static final int ITEMS = 16;
    private static final int LAST_MOMENT_USERS = 200;
    private static final long LONG_AGO = 1_700_000_000_000L;
    private static final String LAST_MOMENT_ITEM = "last-moment";

    /** What the service should hold: ratings by user, then by item. */
    private final Map<String, Map<String, Double>> held = new TreeMap<>();

    @TempDir
    Path folder;

    private Build release;

    @ParameterizedTest
    @MethodSource(Release.EACH)
    void afterACleanStop(Release from) throws Exception {
        upgrade(from, false);
    }

    @ParameterizedTest
    @MethodSource(Release.EACH)
    void afterAKill(Release from) throws Exception {
        upgrade(from, true);
    }

    private void upgrade(Release from, boolean kill) throws Exception {
        release = from.build();
        Map<String, JsonNode> answers;
        ObjectNode counts;
        try (RunningService old = serve(release, "release.log")) {
            fill(old);
            answers = answersOf(old);
            counts = countsOf(old);
            if (!kill) {
                assertTodaysExportReads(old);
                assertTodaysServeStaysOut(old);
            }
            writeAtTheLastMoment(old, counts);
            assertThat(old.stop(kill)).isEqualTo(kill ? 137 : 143);
        }
        try (RunningService today = serve(Build.today(), "today.log");
                ReleasedClient client =
                        new ReleasedClient(release, today.bootstrapServers(), folder.resolve("client.log"))) {
            today.eventually(() -> assertSame("status", counts, today.get("/v1/status")));
            for (Map.Entry<String, JsonNode> answer : answers.entrySet()) {
                assertSame(answer.getKey(), answer.getValue(), today.get(answer.getKey()));
            }
            assertHoldsTheRatings(today);

            writeWithReleasedPrograms(today, client);
            assertClientAgrees(today, client);
            today.send("POST", "/v1/events?wait=true", "{\"userId\": \"u8\", \"itemId\": \"clicked\"}");
            assertThat(today.get("/v1/users/u8/recommendations").path("items"))
                    .isNotEmpty()
                    .noneMatch(item -> item.has("reasons"));
            sweep(today, 2);
            assertThat(today.get("/v1/users/u8/recommendations").path("items"))
                    .isNotEmpty()
                    .allMatch(item -> item.has("reasons"));
            assertThat(today.get("/v1/trending?limit=100").findValuesAsText("itemId"))
                    .contains("clicked", LAST_MOMENT_ITEM);
            assertHoldsTheRatings(today);
            assertClientAgrees(today, client);
            assertTailAgrees(today, 2);

            // Back to the release's own fit, which has no choice model.
            assertThat(today.send("POST", "/v1/rollback?wait=true", "")).contains("\"restoredFrom\":1");
            assertSame(
                    "model",
                    answers.get("/v1/model").get("variances"),
                    today.get("/v1/model").get("variances"));
            assertClientAgrees(today, client);
            assertThat(client.predict("u0", "i2").path("modelVersion").asInt()).isEqualTo(3);
        }
    }

    private RunningService serve(Build build, String log) throws IOException {
        ProcessBuilder serve = build.command(
                "serve", "--port=0", "--kafka-port=0", "--partitions=3", "--sweep-interval=off", "--data-dir=data");
        return new RunningService(serve.directory(folder.toFile()), folder.resolve(log));
    }

    /** Leaves every kind of stored thing, both from before the served version and from after it. */
    private void fill(RunningService service) throws Exception {
        Random random = new Random(1);
        List<String> ratings = new ArrayList<>(List.of("user,item,rating,timestamp,device"));
        List<String> users = new ArrayList<>(List.of("user,age,city"));
        List<String> items = new ArrayList<>(List.of("item,title,year"));
        for (int u = 0; u < USERS; u++) {
            users.add("u%s,%s,%s".formatted(u, 20 + u, u % 2 == 0 ? "Zürich" : "Lagos"));
            // Everyone rates the first four items.
            for (int i = 0; i < ITEMS; i++) {
                if (i < 4 || random.nextBoolean()) {
                    double rating = 1 + (u + i) % 2 * 2 + random.nextInt(3);
                    ratings.add("u%s,i%s,%s,%s,%s".formatted(u, i, rating, LONG_AGO + i, i % 3 == 0 ? "tv" : "phone"));
                    hold("u" + u, "i" + i, rating);
                }
            }
        }
        for (int i = 0; i < ITEMS; i++) {
            items.add("i%s,Film %s,%s".formatted(i, i, 1990 + i));
        }
        release.run(
                "load",
                "--bootstrap-servers=" + service.bootstrapServers(),
                "--ratings=" + Files.write(folder.resolve("ratings.csv"), ratings),
                "--users=" + Files.write(folder.resolve("users.csv"), users),
                "--items=" + Files.write(folder.resolve("items.csv"), items));
        retractAndErase(service, "u0", "u1");
        service.eventually(() -> assertHoldsTheRatings(service));
        sweep(service, 1);

        retractAndErase(service, "u2", "u3");
        service.send("POST", "/v1/ratings?wait=true", rating("u4", "i0", 1.5) + rating("u4", "unswept", 5));
        service.send("PUT", "/v1/users/u5?wait=true", "{\"attributes\": {\"age\": 70, \"likes\": [\"a\", \"b\"]}}");
        service.send("DELETE", "/v1/items/i5?wait=true", "");
        assertHoldsTheRatings(service);
        // Items learn of a write a little later than its user does.
        service.eventually(() -> {
            for (int i = 0; i <= ITEMS; i++) {
                String item = i < ITEMS ? "i" + i : "unswept";
                assertThat(service.get("/v1/items/" + item).path("ratings").asLong())
                        .isEqualTo(held.values().stream()
                                .filter(rated -> rated.containsKey(item))
                                .count());
            }
            assertThat(service.get("/v1/status").path("lag").asLong(-1)).isZero();
        });
    }

    private void retractAndErase(RunningService service, String retracting, String erased) throws Exception {
        service.send("DELETE", "/v1/users/" + retracting + "/ratings/i1?wait=true", "");
        held.get(retracting).remove("i1");
        service.send("DELETE", "/v1/users/" + erased + "?wait=true", "");
        held.remove(erased);
    }

    private void assertTodaysExportReads(RunningService old) {
        assertThat(Build.today()
                        .run(
                                "export",
                                "--bootstrap-servers=" + old.bootstrapServers(),
                                "--out=" + folder.resolve("out")))
                .contains(ratingCount() + " ratings, 0 events, attributes of " + (USERS - 2) + " users and " + ITEMS
                        + " items, 1 withdrawals, 2 retractions and 2 erasures");
    }

    private void assertTodaysServeStaysOut(RunningService old) {
        Programs.Result refused = Programs.run(Build.today()
                .command(
                        "serve",
                        "--port=0",
                        "--session-timeout=1s",
                        "--bootstrap-servers=" + old.bootstrapServers(),
                        "--data-dir=" + folder.resolve("beside")));
        assertThat(refused.exitCode()).as(refused.err()).isEqualTo(2);
        assertThat(refused.err()).contains("instances of an earlier release are running");
    }

    /** The answers that must not change, by path. */
    private static Map<String, JsonNode> answersOf(RunningService service) throws Exception {
        List<String> paths = new ArrayList<>(List.of("/v1/model", "/v1/items/unswept"));
        String when = "timestamp=" + (LONG_AGO + ITEMS);
        for (int u = 0; u < USERS; u++) {
            String user = "/v1/users/u" + u;
            paths.add(user);
            paths.add(user + "/ratings");
            paths.add(user + "/predictions/i" + u % ITEMS + "?" + when);
            paths.add(user + "/recommendations?ranking=blend&deny=" + LAST_MOMENT_ITEM + "&" + when);
        }
        for (int i = 0; i < ITEMS; i++) {
            paths.add("/v1/items/i" + i);
        }
        Map<String, JsonNode> answers = new LinkedHashMap<>();
        for (String path : paths) {
            // A cursor's text is no part of the answer.
            answers.put(path, ((ObjectNode) service.get(path)).without("nextCursor"));
        }
        assertThat(answers.get("/v1/users/u6").at("/attributes/city").asText()).isEqualTo("Zürich");
        assertThat(answers.get("/v1/items/i6").path("title").asText()).isEqualTo("Film 6");
        return answers;
    }

    private static ObjectNode countsOf(RunningService service) throws Exception {
        return ((ObjectNode) service.get("/v1/status"))
                .retain("ratings", "users", "items", "events", "rejected", "lag", "modelVersion", "partitions");
    }

    /** Acknowledged but hardly applied. They are by new users of a new item, so that no earlier answer changes. */
    private void writeAtTheLastMoment(RunningService service, ObjectNode counts) throws Exception {
        StringBuilder batch = new StringBuilder();
        for (int u = 0; u < LAST_MOMENT_USERS; u++) {
            batch.append(rating("late" + u, LAST_MOMENT_ITEM, 1 + u % 5));
        }
        for (String count : List.of("ratings", "users", "events")) {
            counts.put(count, counts.get(count).asLong() + LAST_MOMENT_USERS);
        }
        counts.put("items", counts.get("items").asLong() + 1);
        service.send("POST", "/v1/ratings", batch.toString());
    }

    /** The first file comes again, so whatever was retracted, erased or rated anew since then must stay so. */
    private void writeWithReleasedPrograms(RunningService service, ReleasedClient client) throws Exception {
        Path ratings = folder.resolve("ratings.csv");
        Files.writeString(ratings, Files.readString(ratings) + "loaded,i2,2.5," + LONG_AGO + ",tv\n");
        hold("loaded", "i2", 2.5);
        release.run("load", "--bootstrap-servers=" + service.bootstrapServers(), "--ratings=" + ratings);
        client.rate("u7", "i2", 4.5);
        hold("u7", "i2", 4.5);
        service.eventually(() -> {
            assertThat(service.get("/v1/status").path("lag").asLong(-1)).isZero();
            assertHoldsTheRatings(service);
        });
    }

    private void sweep(RunningService service, int version) throws Exception {
        service.send("POST", "/v1/sweeps?wait=true", "");
        JsonNode model = service.get("/v1/model");
        assertThat(model.path("modelVersion").asInt()).isEqualTo(version);
        assertThat(model.path("ratings").asInt()).isEqualTo(ratingCount());
        service.eventually(() -> assertThat(
                        service.get("/v1/status").path("republishedVersion").asInt())
                .isEqualTo(version));
    }

    private void assertHoldsTheRatings(RunningService service) throws Exception {
        assertThat(service.get("/v1/status").path("ratings").asInt()).isEqualTo(ratingCount());
        List<String> users = new ArrayList<>(List.of("loaded", "late0", "late" + (LAST_MOMENT_USERS - 1)));
        for (int u = 0; u < USERS; u++) {
            users.add("u" + u);
        }
        for (String user : users) {
            Map<String, Double> found = new HashMap<>();
            for (JsonNode row : service.get("/v1/users/" + user + "/ratings").path("items")) {
                found.put(row.path("itemId").asText(), row.path("rating").asDouble());
            }
            assertThat(found).as("the ratings of " + user).isEqualTo(held.getOrDefault(user, Map.of()));
        }
    }

    private static void assertClientAgrees(RunningService service, ReleasedClient client) {
        for (String user : List.of("u0", "u1", "u4", "u5", "u7", "loaded", "late0")) {
            for (String item : List.of("i2", "unswept")) {
                String path = "/v1/users/" + user + "/predictions/" + item;
                service.eventually(() -> {
                    ObjectNode released = (ObjectNode) client.predict(user, item);
                    JsonNode served = service.get(path);
                    // Only a fit of today's gives each user their own noise, which the released records cannot hold.
                    if (served.path("modelVersion").asInt() == 2) {
                        assertThat(released.remove("stddev").asDouble()
                                        / served.path("stddev").asDouble())
                                .isBetween(0.5, 2.0);
                    }
                    assertSame(path, released, served);
                });
            }
        }
    }

    private void assertTailAgrees(RunningService service, int version) throws IOException {
        Map<String, JsonNode> latest = new HashMap<>();
        String printed = release.run("tail", "--bootstrap-servers=" + service.bootstrapServers(), "--no-follow");
        for (String line : printed.lines().toList()) {
            JsonNode user = JSON.readTree(line);
            latest.put(user.path("userId").asText(), user);
        }
        latest.values().removeIf(user -> user.path("removed").asBoolean());
        assertThat(latest.keySet()).isEqualTo(held.keySet());
        assertThat(latest).allSatisfy((id, user) -> {
            assertThat(user.path("modelVersion").asInt()).isEqualTo(version);
            assertThat(user.path("ratings").asInt()).isEqualTo(held.get(id).size());
            assertThat(user.path("top")).isNotEmpty();
        });
    }

    private static void assertSame(String what, JsonNode expected, JsonNode actual) {
        assertThat(Answers.differences(what, expected, actual)).isEmpty();
    }

    /** A line of NDJSON, for a rating that is expected from now on. */
    private String rating(String user, String item, double rating) {
        hold(user, item, rating);
        return JSON.valueToTree(Map.of("userId", user, "itemId", item, "rating", rating)) + "\n";
    }

    private void hold(String user, String item, double rating) {
        held.computeIfAbsent(user, id -> new HashMap<>()).put(item, rating);
    }

    private int ratingCount() {
        return held.values().stream().mapToInt(Map::size).sum();
    }
}
