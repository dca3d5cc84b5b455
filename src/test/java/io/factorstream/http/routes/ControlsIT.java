package io.factorstream.http.routes;

import static io.factorstream.http.Api.itemIds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.cli.TestService;
import io.factorstream.http.Api;
import io.factorstream.http.lists.ListRequest;
import io.factorstream.http.request.Presets;
import io.factorstream.model.choice.Shop;
import io.factorstream.model.picks.History;
import io.factorstream.wire.StartupException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The controls of a list, in a shop whose users keep to one aisle each. Tests that write use ids of their own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ControlsIT {
    private static final String LIST = "/v1/users/u1/recommendations?";

    private final Shop shop = new Shop(240, 30, 9);
    private TestService service;
    private Api api;

    @BeforeAll
    void start(@TempDir Path folder) {
        service = TestService.start(
                folder, "--partitions=3", "--presets=home?limit=6&atMost=aisle:2&exclude=size:0 wide?diversity=1");
        api = service.api;
        shop.items.forEach(
                (id, attributes) -> api.send("PUT", "/v1/items/" + id, Map.of("attributes", attributes.asMap()))
                        .expect(202));
        api.post(
                "/v1/events?wait=true",
                shop.picks.entrySet().stream()
                        .flatMap(user -> user.getValue().stream()
                                .map(pick -> Map.of(
                                        "userId", user.getKey(), "itemId", pick.itemId(), "timestamp", pick.time())))
                        .toList());
        api.sweep();
    }

    @AfterAll
    void stop() {
        service.close();
    }

    @Test
    void whatWasShownAndIgnoredStaysAwayForThePeriod() {
        send("ana", "view", List.of(Shop.id(2, 20)));
        String list = "/v1/users/ana/recommendations?limit=2";
        List<String> best = itemIds(api.get(list));
        long hoursAgo = System.currentTimeMillis() - 3 * Shop.HOUR;
        List<Map<String, Object>> events =
                List.of(Map.of("itemId", Shop.id(2, 20)), Map.of("itemId", best.get(0), "action", "shown"));
        api.post(
                "/v1/events?wait=true",
                Map.of("userId", "ana", "itemId", best.get(1), "action", "shown", "timestamp", hoursAgo));
        send("ana", "shown", best.subList(0, 1));

        assertThat(itemIds(api.get(list))).isEqualTo(best);
        assertThat(itemIds(api.get(list + "&skipShown=2h")))
                .hasSize(2)
                .contains(best.get(1))
                .doesNotContain(best.get(0));
        assertThat(itemIds(api.get(list + "&skipShown=1d"))).hasSize(2).doesNotContainAnyElementsOf(best);
        assertThat(itemIds(api.post(
                        "/v1/group/recommendations",
                        Map.of("userIds", List.of("ana", "u2"), "skipShown", "1d", "limit", 999))))
                .isNotEmpty()
                .doesNotContainAnyElementsOf(best);
        assertThat(itemIds(api.post("/v1/visitor/recommendations", Map.of("events", events, "skipShown", "1m"))))
                .contains(best.get(1))
                .doesNotContain(best.get(0));
    }

    @Test
    void includeTakenLeavesOutEveryDislike() {
        List<String> disliked =
                shop.items.keySet().stream().limit(History.MOST_DISLIKES + 15).toList();
        send("grump", "dislike", disliked);

        assertThat(itemIds(api.get("/v1/users/grump/recommendations?includeTaken=true&limit=999")))
                .hasSize(shop.items.size() - disliked.size())
                .doesNotContainAnyElementsOf(disliked);
    }

    @Test
    void aBoostMultipliesAnItemsChanceAndABuryDividesIt() {
        Map<String, Double> plain = scores(api.get(LIST + "limit=999"));
        JsonNode bent = api.get(LIST + "limit=999&boost=aisle:a4*1000&bury=size:1..2");

        assertThat(scores(bent))
                .hasSameSizeAs(plain)
                .allSatisfy((id, score) -> assertThat(score - plain.get(id))
                        .isCloseTo(
                                (Shop.aisleOf(id) == 4 ? Math.log(1000) : 0) - (sizeOf(id) > 0 ? Math.log(3) : 0),
                                within(1e-6)));
        assertThat(itemIds(api.get(LIST + "boost=aisle:a4*1000&bury=size:1..2")))
                .isEqualTo(itemIds(bent).subList(0, 10));
        assertThat(api.get(LIST + "boost=aisle:a4*1e6")
                        .at("/items/0/reasons/0/text")
                        .asText())
                .isEqualTo("Boosted for aisle:a4");
    }

    @Test
    void quotasHoldOnEachPageAndPagingStillReachesEveryItemOnce() {
        List<String> all = new ArrayList<>();
        for (String cursor = ""; cursor != null; ) {
            JsonNode page = api.get(LIST + "limit=20&atMost=aisle:3" + cursor);
            assertThat(itemIds(page).stream()
                            .collect(Collectors.groupingBy(Shop::aisleOf))
                            .values())
                    .isNotEmpty()
                    .allMatch(same -> same.size() <= 3);
            all.addAll(itemIds(page));
            cursor =
                    page.has("nextCursor") ? "&cursor=" + page.get("nextCursor").asText() : null;
        }
        assertThat(all).containsExactlyInAnyOrderElementsOf(itemIds(api.get(LIST + "limit=999")));
    }

    @Test
    void theDialKeepsTheBestItemAndSpreadsTheRest() {
        List<String> plain = itemIds(api.get(LIST + "diversity=0"));
        List<String> varied = itemIds(api.get(LIST + "diversity=1"));

        assertThat(varied).hasSize(10).startsWith(plain.get(0));
        assertThat(varied.stream().map(Shop::aisleOf).distinct().count())
                .isGreaterThan(plain.stream().map(Shop::aisleOf).distinct().count());
    }

    @Test
    void aBasketLeadsTheListOfAUserAVisitorAndAGroup() {
        List<String> basket = List.of(Shop.id(3, 14), Shop.id(3, 15));

        assertThat(List.of(
                        api.get(LIST + "limit=3&with=" + String.join(",", basket)),
                        api.post("/v1/visitor/recommendations?limit=3", Map.of("with", basket)),
                        api.post(
                                "/v1/group/recommendations?limit=3",
                                Map.of("with", basket, "userIds", List.of("u1", "u2")))))
                .allSatisfy(list ->
                        assertThat(itemIds(list)).startsWith(Shop.id(3, 16)).doesNotContainAnyElementsOf(basket));
        assertThat(api.get(LIST + "with=nothing").at("/warnings/0/unknown").asText())
                .isEqualTo("nothing");
    }

    @Test
    void anItemsAudienceIsThoseWhoseOwnListsRankItHighest() {
        String item = Shop.id(5, 12);
        JsonNode audience = api.get("/v1/items/" + item + "/audience?limit=5");
        List<String> users = audience.findValuesAsText("userId");

        assertThat(audience.get("complete").asBoolean()).isTrue();
        assertThat(audience.get("usersSeen").asInt()).isGreaterThanOrEqualTo(240);
        assertThat(audience.get("users")).hasSize(5).allSatisfy(user -> {
            Map<String, Double> own =
                    scores(api.get("/v1/users/" + user.get("userId").asText() + "/recommendations?limit=101"));
            assertThat(user.get("score").asDouble())
                    .isCloseTo(
                            Math.exp(own.get(item))
                                    / own.values().stream()
                                            .mapToDouble(Math::exp)
                                            .sum(),
                            within(0.01));
        });
        assertThat(shop.picks.get(users.get(0)))
                .last()
                .matches(pick -> pick.itemId().equals(Shop.id(5, 11)));

        api.describe("/v1/users/" + users.get(3), Map.of("country", "PT"));
        assertThat(api.get("/v1/items/" + item + "/audience?filter=country:PT").findValuesAsText("userId"))
                .containsExactly(users.get(3));
        assertThat(api.get("/v1/items/" + item + "/audience?activeWithin=1d").findValuesAsText("userId"))
                .doesNotContainAnyElementsOf(users);
        api.send("GET", "/v1/items/nothing/audience", null).problem(404);
    }

    @Test
    void aPresetStandsForItsParametersAndTheRequestsOwnComeOnTop() {
        assertThat(api.get(LIST + "preset=home").get("items"))
                .hasSize(6)
                .isEqualTo(
                        api.get(LIST + "limit=6&atMost=aisle:2&exclude=size:0").get("items"));
        assertThat(api.post(
                                LIST + "preset=home",
                                Map.of("limit", 9, "atMost", List.of("aisle:4"), "exclude", List.of("size:1")))
                        .get("items"))
                .isEqualTo(api.get(LIST + "limit=9&atMost=aisle:4&exclude=size:0,1")
                        .get("items"));
        assertThat(itemIds(api.get("/v1/popular?preset=home"))).hasSize(6).allMatch(id -> sizeOf(id) > 0);
        assertThat(api.get("/v1/presets").at("/presets/home/limit").asInt()).isEqualTo(6);
        assertThat(api.send("GET", LIST + "preset=hom", null)
                        .problem(400)
                        .get("detail")
                        .asText())
                .contains("home, wide");
        assertThatThrownBy(() -> new Presets(Map.of("bad", "diversity=2"), ListRequest::check))
                .isInstanceOf(StartupException.class)
                .hasMessageContainingAll("'bad'", "diversity");
    }

    @ParameterizedTest
    @CsvSource({
        "users/u1/recommendations, filter",
        "users/u1/recommendations, boost",
        "users/u1/recommendations, bury",
        "users/u1/recommendations, atMost",
        "users/u1/questions, exclude",
        "trending, exclude"
    })
    void anAttributeThatNoItemHasIsNamedWithTheNearest(String route, String field) {
        JsonNode warning = api.get("/v1/" + route + "?" + field + "=Isle:1").at("/warnings/0");

        assertThat(List.of("field", "unknown", "nearest"))
                .map(name -> warning.path(name).asText())
                .containsExactly(field, "Isle", "aisle");
        assertThat(api.get("/v1/" + route + "?" + field + "=aisle:1").has("warnings"))
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "skipShown=7",
                "skipShown=-1d",
                "boost=aisle",
                "boost=aisle:a1*0.5",
                "bury=aisle:a1*1e9",
                "atMost=aisle:0",
                "atMost=aisle",
                "diversity=1.5",
                "with=a&ranking=blend"
            })
    void aControlThatCannotBeReadIsRefusedByName(String query) {
        assertThat(api.send("GET", LIST + query, null).problem(400).get("field").asText())
                .isEqualTo(query.split("=")[0]);
    }

    private double sizeOf(String itemId) {
        return (Double) shop.items.get(itemId).get("size");
    }

    private static Map<String, Double> scores(JsonNode list) {
        return list.get("items")
                .valueStream()
                .collect(Collectors.toMap(
                        item -> item.get("itemId").asText(),
                        item -> item.get("score").asDouble()));
    }

    private void send(String userId, String action, List<String> itemIds) {
        api.post(
                "/v1/events?wait=true",
                itemIds.stream()
                        .map(item -> Map.of("userId", userId, "itemId", item, "action", action))
                        .toList());
    }
}
