package io.factorstream.http.routes;

import static io.factorstream.http.Api.encode;
import static io.factorstream.http.Api.itemIds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.http.Api;
import io.factorstream.http.RawRequest;
import io.factorstream.http.WithService;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.posterior.DensePosterior;
import io.factorstream.model.posterior.Predictor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The routes, as a product team uses them. */
class FeaturesIT extends WithService {
    private static final String ALL = "/recommendations?limit=1000";

    @Test
    void aNewUsersFirstRatingsMoveTheirPredictionsAndNarrowTheirIntervalsUnlessTheySurprise() {
        JsonNode before = api.predict("newcomer", "5");
        assertThat(before.get("userKnown").asBoolean()).isFalse();
        IntStream.rangeClosed(10, 15).forEach(item -> api.rate("newcomer", "" + item, 1));
        JsonNode after = api.predict("newcomer", "5");
        assertThat(after.get("modelVersion")).isEqualTo(before.get("modelVersion"));
        assertThat(after.get("mean").asDouble()).isLessThan(before.get("mean").asDouble() - 0.3);
        assertThat(after.at("/probabilities/1").asDouble())
                .isGreaterThan(before.at("/probabilities/1").asDouble());
        assertThat(after.get("chanceOfLiking").asDouble())
                .isLessThan(before.get("chanceOfLiking").asDouble());
        assertThat(after.at("/range/low").asDouble())
                .isBetween(1.0, before.at("/range/low").asDouble());
        assertThat(after.at("/range/probability").asDouble()).isBetween(0.9, 1.0);
        for (int item = 10; item <= 15; item++) {
            api.rate("steady", "" + item, (int)
                    Math.round(api.predict("steady", "" + item).get("mean").asDouble()));
            api.rate("erratic", "" + item, item % 2 == 0 ? 1 : 5);
        }
        assertThat(before.get("stddev").asDouble())
                .isBetween(
                        api.predict("steady", "5").get("stddev").asDouble(),
                        api.predict("erratic", "5").get("stddev").asDouble());
        assertThat(after.get("userRatings").asInt()).isEqualTo(6);
        assertThat(after.get("userKnown").asBoolean()).isTrue();
    }

    @Test
    void aPosteriorAndAPredictionEqualTheDenseCalculation() {
        api.describe("/v1/users/dense", Map.of("age", 30));
        List<Rating> given = List.of(new Rating("dense", "1", 5, 1000), new Rating("dense", "2", 2, 2000));
        api.rate(given);
        Predictor predictor = service.node().served().predictor();
        DensePosterior dense = DensePosterior.of(predictor.version(), Attributes.of(Map.of("age", 30)), given);
        JsonNode user = api.get("/v1/users/dense");
        assertThat(user.get("attributes").toString()).isEqualTo("{\"age\":30}");
        assertThat(Api.JSON.convertValue(user.get("mean"), double[].class)).containsExactly(dense.mean(), within(1e-6));
        assertThat(user.at("/covariance/1/2").asDouble()).isCloseTo(dense.covariance()[4 + 2], within(1e-6));
        JsonNode prediction = api.get("/v1/users/dense/predictions/3?context.device=tv");
        Attributes context = Attributes.of(Map.of("device", "tv"));
        double mean = dense.predictedMean(predictor.item("3"), context);
        double stddev = Math.sqrt(dense.predictedVariance(predictor.item("3"), context));
        assertThat(prediction.get("lower").asDouble()).isCloseTo(mean - 1.644854 * stddev, within(1e-4));
        assertThat(prediction.get("upper").asDouble()).isCloseTo(mean + 1.644854 * stddev, within(1e-4));
        assertThat(prediction.get("upper").asDouble())
                .isGreaterThan(api.get("/v1/users/dense/predictions/3?context.device=phone")
                        .get("upper")
                        .asDouble());
    }

    @Test
    void aBatchAnswersInOrderAsSinglePredictionsDo() {
        List<Map<String, String>> pairs = List.of(
                Map.of("userId", "9", "itemId", "4"),
                Map.of("userId", "nobody", "itemId", "nothing"),
                Map.of("userId", "2", "itemId", "4"));
        JsonNode answers = api.post("/v1/predictions", pairs);
        assertThat(answers)
                .containsExactlyElementsOf(pairs.stream()
                        .map(pair -> api.predict(pair.get("userId"), pair.get("itemId")))
                        .toList());
        assertThat(answers.at("/1/itemKnown").asBoolean()).isFalse();
        assertThat(answers.at("/1/mean").asDouble()).isBetween(2.0, 4.5);
        assertThat(api.post("/v1/predictions", "[]")).isEmpty();
    }

    @Test
    void theLastRatingOfAPairWinsWhateverTheContentType() {
        String lines = """
                {"userId": "order", "itemId": "1", "rating": 1}
                {"userId": "order", "itemId": 2, "rating": 2}
                {"userId": "order", "itemId": "1", "rating": 5}
                {"userId": "order", "itemId": "2", "type": "retraction"}
                {"userId": "order", "itemId": "1", "rating": 3, "timestamp": "2001-01-01"}
                """;
        for (String type : List.of(
                "application/x-www-form-urlencoded",
                "application/x-ndjson",
                "application/json",
                "text/plain",
                "multipart/form-data")) {
            assertThat(api.with("Content-Type", type)
                            .post("/v1/ratings?wait=true", lines)
                            .get("accepted")
                            .asInt())
                    .isEqualTo(5);
            JsonNode held = api.get("/v1/users/order/ratings");
            assertThat(itemIds(held)).containsExactly("1");
            assertThat(numbers(held, "rating")).containsExactly(5.0);
            api.delete("/v1/users/order/ratings/1");
            assertThat(api.get("/v1/users/order").get("ratings").asInt()).isZero();
        }
    }

    @Test
    void anErasedUserIsUnknownAgain() {
        api.describe("/v1/users/leaver", Map.of("age", 40));
        api.rate("leaver", "1", 5);
        long users = api.get("/v1/status").get("users").asLong();
        api.delete("/v1/users/leaver");
        ObjectNode erased = (ObjectNode) api.get("/v1/users/leaver");
        assertThat(erased.put("userId", "stranger")).isEqualTo(api.get("/v1/users/stranger"));
        assertThat(api.get("/v1/users/leaver/ratings").get("items")).isEmpty();
        assertThat(api.get("/v1/status").get("users").asLong()).isEqualTo(users - 1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a/b",
                "a b",
                "a+b",
                "100%",
                "%41",
                "v1.2.json",
                "Amélie",
                "🎬",
                "<b>&\"x\"</b>",
                "a?b#c;d=e",
                "(x)!,*",
                "a\\b\n",
                "007",
                "..."
            })
    void anyIdWorksInARoute(String id) {
        String user = "/v1/users/" + encode(id);
        api.describe("/v1/items/" + encode(id), Map.of("title", "T " + id));
        api.rate(id, id, 4);
        JsonNode prediction = api.predict(id, id);
        assertThat(List.of(
                        prediction.get("userId").asText(),
                        prediction.get("itemId").asText()))
                .containsOnly(id);
        assertThat(prediction.get("userRatings").asInt()).isOne();
        assertThat(api.get(user + "/ratings").at("/items/0/title").asText()).isEqualTo("T " + id);
        assertThat(itemIds(api.get("/v1/users/other/recommendations?allow=" + encode(id))))
                .containsExactly(id);
        api.delete(user + "/ratings/" + encode(id));
        api.delete("/v1/items/" + encode(id));
        assertThat(api.get(user).get("ratings").asInt()).isZero();
    }

    @Test
    void whatClientsLeaveUnescapedStandsForItself() throws IOException {
        try (RawRequest request = new RawRequest(api, "GET /v1/users/a+b(é);100%/predictions/x|y!")) {
            assertThat(request.answer()).contains("\"userId\":\"a+b(é);100%\",\"itemId\":\"x|y!\"");
        }
    }

    @Test
    void recommendationsSkipRatedAndWithdrawnItems() {
        List<String> listed = itemIds(api.get("/v1/users/3" + ALL));
        assertThat(listed).doesNotContainAnyElementsOf(ratedBy("3"));
        assertThat(Stream.concat(listed.stream(), ratedBy("3").stream()))
                .containsAll(simulation.items().keySet());
        assertThat(itemIds(api.get("/v1/users/3" + ALL + "&includeRated=true"))).containsAll(ratedBy("3"));

        String best = listed.get(0);
        api.delete("/v1/items/" + best);
        for (String list : List.of(
                "/v1/users/3" + ALL,
                "/v1/popular?limit=1000",
                "/v1/users/3/questions?limit=100",
                "/v1/items/" + listed.get(1) + "/similar?limit=1000")) {
            assertThat(itemIds(api.get(list))).isNotEmpty().doesNotContain(best);
        }
        assertThat(api.get("/v1/items/" + best).get("withdrawn").asBoolean()).isTrue();
        api.send("PUT", "/v1/items/" + best + "?wait=true", "{\"withdrawn\": false}")
                .expect(200);
        assertThat(itemIds(api.get("/v1/users/3" + ALL))).contains(best);
    }

    @Test
    void filtersAndListsOfIdsNarrowAListAndKeepItsOrder() {
        List<String> all = itemIds(api.get("/v1/users/4" + ALL));
        Map<String, Attributes> items = new HashMap<>(simulation.items());
        items.put("remake", service.node().catalogue().get("remake").attributes());
        Function<String, List<?>> genres =
                id -> items.containsKey(id) ? (List<?>) items.get(id).get("genres") : List.of();
        Function<String, Double> year =
                id -> items.containsKey(id) ? (Double) items.get(id).get("year") : Double.NaN;
        String first = all.stream().filter(items::containsKey).findFirst().orElseThrow();
        Object genre = genres.apply(first).get(0);
        int at = year.apply(first).intValue();
        Map<String, Predicate<String>> expected = Map.of(
                "filter=genres:" + encode(genre + ",Nothing"),
                        id -> genres.apply(id).contains(genre),
                "exclude=genres:" + encode("" + genre), id -> !genres.apply(id).contains(genre),
                "filter=year:" + at, id -> year.apply(id) == at,
                "filter=year:" + (at - 5) + "..&filter=year:.." + (at + 5), id -> Math.abs(year.apply(id) - at) <= 5,
                "deny=" + all.get(0) + "," + all.get(2),
                        id -> !Set.of(all.get(0), all.get(2)).contains(id),
                "allow=" + all.get(5) + "&allow=unheard," + all.get(1),
                        id -> Set.of(all.get(5), all.get(1)).contains(id));
        expected.forEach((query, keep) -> assertThat(itemIds(api.get("/v1/users/4" + ALL + "&" + query)))
                .as(query)
                .isNotEmpty()
                .hasSizeLessThan(all.size())
                .isEqualTo(all.stream().filter(keep).toList()));

        List<String> many = Stream.concat(
                        all.stream().skip(3), IntStream.range(0, 90_000).mapToObj(n -> "absent" + n))
                .toList();
        assertThat(itemIds(api.post(
                        "/v1/users/4/recommendations?limit=2", Map.of("allow", many, "deny", List.of(all.get(3))))))
                .isEqualTo(all.subList(4, 6));
        assertThat(itemIds(api.post("/v1/users/4/recommendations", Map.of("allow", List.of()))))
                .isEmpty();
    }

    @Test
    void eachRankingOrdersByItsOwnScore() {
        String list = "/v1/users/5" + ALL + "&includeRated=true&ranking=";
        assertThat(numbers(api.get(list + "blend"), "score")).isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(numbers(api.get(list + "rating"), "mean")).isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(numbers(api.get(list + "lower-bound"), "lower")).isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(itemIds(api.get(list + "blend"))).isNotEqualTo(itemIds(api.get(list + "rating")));

        JsonNode drawn = api.get(list + "thompson");
        assertThat(api.get(list + "thompson&seed=" + drawn.get("seed"))).isEqualTo(drawn);
        assertThat(itemIds(api.get(list + "thompson&seed=1"))).isNotEqualTo(itemIds(api.get(list + "thompson&seed=2")));
        JsonNode page = api.get("/v1/users/5/recommendations?includeRated=true&ranking=thompson&seed=1");
        assertThat(itemIds(api.get("/v1/users/5/recommendations?includeRated=true&ranking=thompson&cursor="
                        + page.get("nextCursor").asText())))
                .isEqualTo(itemIds(api.get(list + "thompson&seed=1")).subList(10, 20));
    }

    @Test
    void pagesRepeatNothingAndMissNothingWhileTheUserRatesAndTheVersionChanges() {
        List<String> all = itemIds(api.get("/v1/users/pager" + ALL));
        List<String> shown = new ArrayList<>();
        Set<JsonNode> versions = new HashSet<>();
        String cursor = "";
        do {
            JsonNode page = api.get("/v1/users/pager/recommendations?limit=13&ranking=rating&cursor=" + cursor);
            shown.addAll(itemIds(page));
            versions.add(page.get("modelVersion"));
            api.rate("pager", itemIds(page).get(0), 1 + shown.size() % 5);
            if (cursor.isEmpty()) {
                api.sweep();
            }
            cursor = page.path("nextCursor").asText();
        } while (!cursor.isEmpty());
        assertThat(shown).containsExactlyInAnyOrderElementsOf(all);
        assertThat(versions).hasSize(2);
    }

    @Test
    void aUsersRatingsComeLatestFirstAndANewOneShiftsNoPage() {
        api.rate(IntStream.rangeClosed(1, 5)
                .mapToObj(n -> new Rating("diary", "" + n, n, 1000L * (n / 2)))
                .toList());
        JsonNode first = api.get("/v1/users/diary/ratings?limit=3");
        api.rate("diary", "6", 3);
        JsonNode second = api.get("/v1/users/diary/ratings?limit=3&cursor="
                + first.get("nextCursor").asText());
        assertThat(itemIds(first)).containsExactly("4", "5", "2");
        assertThat(itemIds(second)).containsExactly("3", "1");
        assertThat(second.has("nextCursor")).isFalse();
    }

    @Test
    void aVisitorGetsWhatAStoredUserWouldAndIsNotStored() {
        api.describe("/v1/users/twin", Map.of("age", 60));
        api.rate(List.of(new Rating("twin", "7", 5, 1000), new Rating("twin", "8", 1, 2000)));
        String visitor = """
                {"attributes": {"age": 60}, "ratings": [{"itemId": "7", "rating": 2, "timestamp": 0},
                 {"itemId": "7", "rating": 5, "timestamp": 1}, {"itemId": 8, "rating": 1, "timestamp": 2}]""";
        JsonNode events = api.get("/v1/status").get("events");
        for (String list : List.of("recommendations", "questions")) {
            assertThat(itemIds(api.post("/v1/visitor/" + list, visitor + "}")))
                    .isNotEmpty()
                    .doesNotContain("7", "8")
                    .isEqualTo(itemIds(api.get("/v1/users/twin/" + list)));
        }
        assertThat(numbers(api.post("/v1/visitor/predictions", visitor + ", \"itemIds\": [\"9\"]}"), "lower")
                        .get(0))
                .isCloseTo(api.predict("twin", "9").get("lower").asDouble(), within(1e-6));
        assertThat(api.get("/v1/status").get("events")).isEqualTo(events);
    }

    @Test
    void aGroupAveragesItsMembersOrFollowsTheLeastHappy() {
        List<String> members = List.of("11", "12", "13");
        double[] means = members.stream()
                .mapToDouble(id -> api.predict(id, "20").get("mean").asDouble())
                .toArray();
        Function<String, Double> together = strategy -> numbers(
                        api.post(
                                "/v1/group/predictions",
                                Map.of("userIds", members, "itemIds", List.of("20"), "strategy", strategy)),
                        "mean")
                .get(0);
        assertThat(together.apply("average"))
                .isCloseTo(Arrays.stream(means).average().orElseThrow(), within(1e-6));
        assertThat(together.apply("least-misery"))
                .isCloseTo(Arrays.stream(means).min().orElseThrow(), within(1e-6));
        List<String> listed = itemIds(api.post("/v1/group/recommendations", Map.of("userIds", members, "limit", 1000)));
        members.forEach(id -> assertThat(listed).isNotEmpty().doesNotContainAnyElementsOf(ratedBy(id)));
    }

    @Test
    void theLargestEffectsAndTheRestAddUpToThePrediction() {
        String user = ratings.stream()
                .map(Rating::userId)
                .filter(id -> ratedBy(id).size() > 10)
                .findFirst()
                .orElseThrow();
        JsonNode parts = api.get("/v1/users/" + user + "/explanations/21?limit=3");
        double sum = Stream.concat(
                        Stream.of("prior", "covariates", "itemIntercept", "recentShift", "otherRatingsEffect")
                                .map(parts::get),
                        parts.findValues("effect").stream())
                .mapToDouble(JsonNode::doubleValue)
                .sum();
        JsonNode prediction = api.predict(user, "21");
        assertThat(sum)
                .isCloseTo(
                        (prediction.get("lower").asDouble()
                                        + prediction.get("upper").asDouble())
                                / 2,
                        within(1e-6));
        assertThat(parts.get("ratings")).hasSize(3).allMatch(part -> part.has("title"));
        assertThat(parts.get("otherRatings").asInt()).isEqualTo(ratedBy(user).size() - 3);
    }

    @Test
    void itemsAreFoundByPopularityLikenessAndTitle() {
        JsonNode popular = api.get("/v1/popular?limit=1000");
        assertThat(numbers(popular, "ratings")).isSortedAccordingTo(Comparator.reverseOrder());
        String top = itemIds(popular).get(0);
        JsonNode item = api.get("/v1/items/" + top);
        assertThat(item.get("ratings").asLong())
                .isGreaterThanOrEqualTo(ratings.stream()
                        .filter(each -> each.itemId().equals(top))
                        .count());
        assertThat(item.get("loadings")).hasSize(3);
        assertThat(item.get("title").asText())
                .isEqualTo(simulation.items().get(top).get("title"));

        api.describe("/v1/items/remake", simulation.items().get(top).asMap());
        JsonNode similar = api.get("/v1/items/remake/similar");
        assertThat(itemIds(similar)).startsWith(top).doesNotContain("remake");
        assertThat(numbers(similar, "similarity")).isSortedAccordingTo(Comparator.reverseOrder());

        api.describe("/v1/items/cafe", Map.of("title", "Le Café Über"));
        assertThat(itemIds(api.get("/v1/items?q=UBER+caf%C3%A9"))).containsExactly("cafe");
        assertThat(itemIds(api.get("/v1/items?q=5"))).startsWith("5").hasSizeGreaterThan(5);
        api.send("GET", "/v1/items/unheard", null).problem(404);
    }

    @Test
    void theModelTheStatusAndTheMetricsAgree() {
        api.rate("counted", "1", 3);
        JsonNode sweep = api.sweep();
        JsonNode model = api.get("/v1/model");
        JsonNode status = api.get("/v1/status");
        assertThat(sweep.get("result").asText()).isEqualTo("published");
        assertThat(List.of(model.get("modelVersion"), status.get("modelVersion")))
                .containsOnly(sweep.get("modelVersion"));
        assertThat(model.get("ratings")).isEqualTo(status.get("ratings"));
        assertThat(model.get("objective")).hasSize(sweep.get("iterations").asInt());
        assertThat(model.at("/coefficients/intercept/estimate").isNumber()).isTrue();
        assertThat(model.at("/variances/residual").asDouble()).isPositive();
        assertThat(api.sweep().get("result").asText()).isEqualTo("unchanged");

        String metrics = api.send("GET", "/prometheus", null).text();
        assertThat(metrics)
                .contains(
                        "\nfactorstream_ratings " + status.get("ratings").asDouble() + "\n",
                        "\nfactorstream_live_rmse " + status.get("rmse") + "\n",
                        "\nfactorstream_ready 1.0\n",
                        "\nfactorstream_sweeps_total{result=\"published\"} "
                                + status.at("/sweeps/published").asDouble(),
                        "\nhttp_server_requests_seconds_bucket{method=\"POST\",status=\"200\",uri=\"/v1/ratings\",le=",
                        "\nfactorstream_reads_total{source=\"local\"}",
                        "\njvm_memory_used_bytes{",
                        "\nprocess_cpu_usage ");
        String names =
                "users items events_total rejected_total lag_records delayed_records model_version model_age_seconds"
                        + " changes_since_version republished_version live_coverage sweep_running sweep_iterations"
                        + " sweep_duration_seconds sweep_last_failed sweep_sent_bytes_total";
        Stream.of(names.split(" "))
                .forEach(name -> assertThat(metrics).containsPattern("\nfactorstream_" + name + " \\d"));
    }
}
