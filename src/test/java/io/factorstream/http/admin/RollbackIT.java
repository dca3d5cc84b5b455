package io.factorstream.http.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.SharedBroker;
import io.factorstream.cli.TestService;
import io.factorstream.client.PredictedRating;
import io.factorstream.client.PredictionClient;
import io.factorstream.http.Api;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingTable;
import io.factorstream.publication.Publication;
import io.factorstream.simulation.Simulation;
import io.factorstream.stream.status.AdminCommand;
import io.factorstream.stream.status.Progress;
import io.factorstream.stream.status.VersionControl;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RollbackIT {
    private static final Simulation WORLD = Simulation.stars(100, 40, 7);
    private static final RatingTable RATINGS = WORLD.ratings(1500);
    private static final String USER = RATINGS.get(0).userId();
    private static final String LIST = "/v1/users/" + USER + "/recommendations?timestamp=1700000000000";

    @TempDir
    Path folder;

    @Test
    void anEarlierFitIsServedAgainAndStaysThroughARestartUntilSweepsAreResumed() throws Exception {
        String prefix = "--topic-prefix=" + SharedBroker.newPrefix();
        JsonNode good;
        try (TestService service =
                TestService.start(folder, prefix, "--partitions=2", "--rank=3", "--max-iterations=5")) {
            Api api = service.api;
            api.rate(RATINGS);
            api.sweep();
            assertThat(refusal(api, "")).contains("no earlier fit", "version 1 is served");
            good = api.get("/v1/model");
            JsonNode goodUser = api.get("/v1/users/" + USER);
            Publication first = service.node().served();
            List<String> goodList = Api.itemIds(api.get(LIST));

            api.rate(robots());
            api.sweep();
            assertThat(api.get("/v1/users/" + USER).get("mean")).isNotEqualTo(goodUser.get("mean"));
            assertThat(api.get("/v1/versions").path("previous").asInt()).isEqualTo(1);
            assertThat(refusal(api, "?version=7")).contains("these can: 1");
            assertThat(api.send("POST", "/v1/rollback?version=one", null)
                            .problem(400)
                            .path("field")
                            .asText())
                    .isEqualTo("version");
            assertThat(api.get("/v1/status").at("/sweeps/paused").asBoolean(true))
                    .isFalse();

            assertThat(api.post("/v1/rollback?wait=true", null).toString())
                    .isEqualTo("{\"result\":\"restored\",\"modelVersion\":3,\"restoredFrom\":1,\"paused\":true}");
            assertSameModel(api, good);
            assertThat(api.get("/v1/users/" + USER).get("mean")).isEqualTo(goodUser.get("mean"));
            assertThat(service.node().served().choices().model())
                    .usingRecursiveComparison()
                    .withEqualsForType(Double::equals, Double.class)
                    .isEqualTo(first.choices().model());
            assertClientFollows(service, 3);
            // What came after the fit is laid over it, and taken off again when it is erased.
            await().atMost(Api.PATIENCE)
                    .until(() -> api.predict(USER, "spam").path("itemKnown").asBoolean());
            robots().stream()
                    .map(Rating::userId)
                    .distinct()
                    .forEach(id -> api.send("DELETE", "/v1/users/" + id, null).expect(202));
            await().atMost(Api.PATIENCE)
                    .untilAsserted(() -> assertThat(
                                    api.get("/v1/status").path("ratings").asInt())
                            .isEqualTo(RATINGS.size()));
            await().atMost(Api.PATIENCE)
                    .untilAsserted(() -> assertThat(Api.itemIds(api.get(LIST)))
                            .startsWith(goodList.get(0))
                            .doesNotContain("spam"));

            assertRepeatsChangeNothing(api);
            assertShown(api, good);
        }
        assertThePauseOutlastsARestart(prefix, good);
    }

    private void assertThePauseOutlastsARestart(String prefix, JsonNode good) throws Exception {
        // With other options the coordinator would refit at once.
        try (TestService service =
                TestService.start(folder, prefix, "--partitions=2", "--rank=2", "--max-iterations=5")) {
            Api api = service.api;
            assertThat(api.send("POST", "/v1/sweeps", null)
                            .problem(409)
                            .path("detail")
                            .asText())
                    .contains("paused");
            long request = service.node().progress().requestSweep().join();
            assertThatThrownBy(() -> service.node()
                            .progress()
                            .sweepAnswering(request, Api.PATIENCE)
                            .join())
                    .hasCauseInstanceOf(Progress.PausedException.class);
            assertSameModel(api, good);

            // The route checks first, so only a race brings the coordinator a version that it does not have.
            VersionControl control = service.node().versions();
            assertThat(control.obeyed(control.send(AdminCommand.rollBackTo(9)).join(), Api.PATIENCE)
                            .join()
                            .lastRollback()
                            .problem())
                    .contains("no longer on the topics");
            assertThat(api.post("/v1/rollback?version=2&wait=true", null)
                            .path("modelVersion")
                            .asInt())
                    .isEqualTo(4);
            assertThat(api.get("/v1/model").path("ratings").asInt()).isEqualTo(RATINGS.size() + robots().size());

            assertThat(api.post("/v1/sweeps/resume?wait=true", null)
                            .path("paused")
                            .asBoolean(true))
                    .isFalse();
            assertThat(service.node()
                            .progress()
                            .sweepAnswering(request, Api.PATIENCE)
                            .join()
                            .version())
                    .isEqualTo(5);
            assertThat(api.get("/v1/model").path("rank").asInt()).isEqualTo(2);
            assertThat(api.get("/v1/status").has("restoredFrom")).isFalse();
            assertThat(api.post("/v1/sweeps/pause?wait=true", null)
                            .path("paused")
                            .asBoolean())
                    .isTrue();
        }
    }

    private static List<Rating> robots() {
        List<Rating> ratings = new ArrayList<>();
        for (int n = 0; n < 20; n++) {
            ratings.add(new Rating("robot" + n, "spam", 5, RATINGS.get(0).timestamp()));
            ratings.add(new Rating(
                    "robot" + n, RATINGS.get(0).itemId(), 1, RATINGS.get(0).timestamp()));
        }
        return ratings;
    }

    private static String refusal(Api api, String query) {
        return api.send("POST", "/v1/rollback" + query, null)
                .problem(409)
                .path("detail")
                .asText();
    }

    private static void assertSameModel(Api api, JsonNode good) {
        List<String> own = List.of("modelVersion", "createdAt");
        ObjectNode served = (ObjectNode) api.get("/v1/model");
        assertThat(served.path("modelVersion").asInt()).isEqualTo(3);
        assertThat(served.remove(own)).isEqualTo(((ObjectNode) good.deepCopy()).remove(own));
    }

    private static void assertClientFollows(TestService service, int version) throws Exception {
        String item = RATINGS.get(1).itemId();
        try (PredictionClient client = PredictionClient.builder(service.bootstrapServers())
                .prefix(service.prefix)
                .build()) {
            client.awaitCaughtUp(Api.PATIENCE);
            await().atMost(Api.PATIENCE).untilAsserted(() -> {
                PredictedRating predicted = client.predict(USER, item);
                assertThat(predicted.modelVersion()).isEqualTo(version);
                assertThat(predicted.mean())
                        .isCloseTo(service.api.predict(USER, item).path("mean").asDouble(), within(1e-6));
            });
        }
    }

    private static void assertRepeatsChangeNothing(Api api) {
        await().atMost(Api.PATIENCE)
                .until(() -> api.get("/v1/versions")
                        .findValuesAsText("restorable")
                        .equals(List.of("false", "true", "false")));
        assertThat(refusal(api, "")).contains("no earlier fit");
        assertThat(api.post("/v1/rollback?version=1&wait=true", null)
                        .path("modelVersion")
                        .asInt())
                .isEqualTo(3);
    }

    private static void assertShown(Api api, JsonNode good) {
        JsonNode list = api.get("/v1/versions");
        assertThat(list.get("versions").findValuesAsText("version")).containsExactly("3", "2", "1");
        assertThat(list.at("/lastRollback/result").asText()).isEqualTo("restored");
        assertThat(list.at("/versions/0/restoredFrom").asInt()).isEqualTo(1);
        assertThat(list.at("/versions/2/weights")).isEqualTo(good.at("/lists/weights"));
        assertThat(list.at("/versions/2/heldOut")).isNotEmpty().isEqualTo(good.at("/lists/heldOut"));
        assertThat(list.at("/versions/2/rmse").asDouble()).isPositive();
        JsonNode status = api.get("/v1/status");
        assertThat(status.path("restoredFrom").asInt()).isEqualTo(1);
        assertThat(status.at("/sweeps/paused").asBoolean()).isTrue();
        assertThat(api.send("GET", "/prometheus", null).text())
                .contains(
                        "factorstream_sweeps_paused 1.0",
                        "factorstream_model_restored_from 1.0",
                        "factorstream_rollbacks_total 1.0");
    }
}
