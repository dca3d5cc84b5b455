package io.factorstream.http.peers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.SecureBroker;
import io.factorstream.SharedBroker;
import io.factorstream.cli.ServeProcess;
import io.factorstream.cli.TestService;
import io.factorstream.http.Api;
import io.factorstream.http.settings.Tls;
import io.factorstream.model.Rating;
import io.factorstream.stream.users.UserReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SeveralInstancesIT {
    private static final String KEY = "key-of-the-caller";
    private static final String PASSWORD = "pass${word}";
    private static final List<String> USERS =
            IntStream.range(0, 16).mapToObj(n -> "user/é+" + n).toList();

    @TempDir
    Path folder;

    private final List<AutoCloseable> running = new ArrayList<>();
    private final String prefix = "--topic-prefix=" + SharedBroker.newPrefix();

    @org.junit.jupiter.api.AfterEach
    void stop() throws Exception {
        for (AutoCloseable each : running) {
            each.close();
        }
    }

    @Test
    void anyInstanceAnswersAsTheOwnerDoesOverTlsAndThenAsAStandby() {
        Tls tls = selfSigned();
        List<TestService> services = IntStream.range(0, 3)
                .mapToObj(n -> start(
                        n,
                        "--admin-keys=" + KEY,
                        "--tls-keystore=" + tls.keyStore(),
                        "--tls-keystore-password=" + PASSWORD))
                .toList();
        List<Api> apis = services.stream()
                .map(each -> each.api.withKey(KEY).trusting(tls.forPeers()))
                .toList();
        await("settled placement")
                .atMost(Api.PATIENCE)
                .until(() -> services.stream().allMatch(each -> isSettled(each, services)));
        apis.get(0).rate(ratings());
        USERS.forEach(user -> apis.get(2)
                .send("POST", "/v1/users/" + Api.encode(user) + "/merge", Map.of("visitorId", "was " + user))
                .expect(202));
        services.get(2).node().progress().caughtUp(Api.PATIENCE).join();
        apis.get(1).sweep();
        services.forEach(each -> each.node().progress().caughtUp(Api.PATIENCE).join());

        // A peer that is still warming up may be taken for silent, and a standby then answers.
        await().atMost(Api.PATIENCE).untilAsserted(() -> {
            List<JsonNode> expected = readEverything(apis.get(0));
            assertThat(expected).allMatch(answer -> !answer.toString().contains("\"stale\":true"));
            assertThat(readEverything(apis.get(1))).isEqualTo(expected);
            assertThat(readEverything(apis.get(2))).isEqualTo(expected);
        });
        assertThat(apis.get(0).send("GET", "/prometheus", null).text()).containsPattern("source=\"forwarded\"} [1-9]");
        assertThat(apis)
                .allMatch(api -> api.get("/v1/status").get("ratings").asInt()
                        == ratings().size());

        String user = USERS.get(0);
        int owner = IntStream.range(0, 3)
                .filter(n -> services.get(n).node().users().owns(user))
                .findFirst()
                .orElseThrow();
        apis.get((owner + 1) % 3).rate(user, "late", 2);
        ObjectNode fresh = (ObjectNode) apis.get((owner + 1) % 3).get(predictionOf(user));
        assertThat(fresh.get("userRatings").asInt()).isEqualTo(4);

        // Of the other two, one holds the standby copy and the other has to ask for it.
        services.get(owner).http().close();
        for (Api survivor : List.of(apis.get((owner + 1) % 3), apis.get((owner + 2) % 3))) {
            await().atMost(Api.PATIENCE)
                    .untilAsserted(
                            () -> assertThat(survivor.get(predictionOf(user))).isEqualTo(fresh.put("stale", true)));
            assertThat(survivor.post("/v1/group/recommendations", Map.of("userIds", List.of(user)))
                            .get("stale")
                            .asBoolean())
                    .isTrue();
        }
    }

    @Test
    void withoutAStandbyAPausedOrDeadOwnersUsersGet503AndNeverThePrior() {
        List<String> flags = List.of("--standbys=0", "--session-timeout=5m");
        List<String> all = new ArrayList<>(List.of(
                prefix,
                "--port=0",
                "--rank=2",
                "--sweep-interval=off",
                "--bootstrap-servers=" + SharedBroker.bootstrapServers()));
        all.addAll(flags);
        TestService here = start(0, flags.toArray(String[]::new));
        ServeProcess other = new ServeProcess(folder.resolve("other"), Map.of(), all.toArray(String[]::new));
        running.add(other);
        Api there = other.api();
        UserReader users = here.node().users();
        await().atMost(Api.PATIENCE)
                .until(() -> USERS.stream().map(users::owns).distinct().count() == 2);
        here.api.rate(ratings());
        String away =
                USERS.stream().filter(user -> !users.owns(user)).findFirst().orElseThrow();
        String local = USERS.stream().filter(users::owns).findFirst().orElseThrow();
        assertThat(there.get(predictionOf(away)).get("userRatings").asInt()).isEqualTo(3);
        here.api
                .with(Peers.FORWARDED, "0")
                .send("GET", predictionOf(away), null)
                .problem(503);

        other.signal("STOP");
        assertUnavailable(here.api, away);
        assertThat(here.api.get(predictionOf(local)).get("stale").asBoolean()).isFalse();
        other.signal("CONT");
        await().atMost(Api.PATIENCE)
                .untilAsserted(() -> assertThat(here.api
                                .get(predictionOf(away))
                                .get("userRatings")
                                .asInt())
                        .isEqualTo(3));
        other.close();
        assertUnavailable(here.api, away);
    }

    private static void assertUnavailable(Api api, String user) {
        Api.Reply reply = api.send("GET", predictionOf(user), null);
        reply.problem(503);
        assertThat(reply.header("Retry-After")).isEqualTo("1");
        api.send("POST", "/v1/predictions", Map.of("userId", user, "itemId", "0"))
                .problem(503);
        api.send("POST", "/v1/group/recommendations", Map.of("userIds", USERS)).problem(503);
    }

    private TestService start(int number, String... flags) {
        String[] all = Stream.concat(Stream.of(prefix, "--rank=2", "--max-iterations=3"), Stream.of(flags))
                .toArray(String[]::new);
        TestService service = TestService.start(folder.resolve("instance" + number), all);
        running.add(service);
        return service;
    }

    private static boolean isSettled(TestService service, List<TestService> all) {
        return service.node().streams().state() == org.apache.kafka.streams.KafkaStreams.State.RUNNING
                && service.node().streams().metadataForAllStreamsClients().size() == all.size()
                && USERS.stream()
                        .allMatch(user -> all.stream()
                                                .filter(each ->
                                                        each.node().users().owns(user))
                                                .count()
                                        == 1
                                && service.node()
                                                .users()
                                                .placementOf(user)
                                                .standbys()
                                                .size()
                                        == 1);
    }

    private static List<Rating> ratings() {
        return IntStream.range(0, 3 * USERS.size())
                .mapToObj(n -> new Rating(USERS.get(n / 3), "" + n % 7, 1 + n % 5, 1000L * n))
                .toList();
    }

    private static String predictionOf(String user) {
        return "/v1/users/" + Api.encode(user) + "/predictions/0?timestamp=0";
    }

    private static List<JsonNode> readEverything(Api api) {
        List<JsonNode> answers = new ArrayList<>();
        for (String user : USERS) {
            String path = "/v1/users/" + Api.encode(user);
            Stream.of("", "/ratings", "/predictions/1", "/explanations/1", "/questions", "/recommendations?deny=1,2")
                    .forEach(route -> answers.add(api.get(path + route)));
            answers.add(api.post(path + "/recommendations", Map.of("allow", List.of("3", "4", "5", "6"))));
            assertThat(api.get(path).get("ratings").asInt()).isEqualTo(3);
            assertThat(api.get("/v1/users/" + Api.encode("was " + user))).isEqualTo(api.get(path));
        }
        JsonNode batch = api.post(
                "/v1/predictions",
                USERS.stream()
                        .map(user -> Map.of("userId", user, "itemId", "1"))
                        .toList());
        assertThat(batch)
                .containsExactlyElementsOf(
                        USERS.stream().map(user -> api.predict(user, "1")).toList());
        answers.add(batch);
        assertThat(api.post(
                        "/v1/predictions",
                        USERS.stream()
                                .map(user -> Map.of("userId", "was " + user, "itemId", "1"))
                                .toList()))
                .isEqualTo(batch);
        JsonNode audience = api.get("/v1/items/1/audience?limit=100");
        assertThat(audience.findValuesAsText("userId"))
                .containsExactlyInAnyOrderElementsOf(USERS.stream()
                        .filter(user -> ratings().stream()
                                .noneMatch(each -> each.userId().equals(user)
                                        && each.itemId().equals("1")))
                        .toList());
        answers.add(audience);
        answers.add(api.post("/v1/group/predictions", Map.of("userIds", USERS, "itemIds", List.of("1"))));
        return answers;
    }

    private Tls selfSigned() {
        Path store = folder.resolve("http.p12");
        SecureBroker.makeKeyStore(store, PASSWORD);
        return new Tls(store, PASSWORD);
    }
}
