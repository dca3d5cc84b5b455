package io.factorstream.http.routes;

import static io.factorstream.http.Api.itemIds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.cli.TestService;
import io.factorstream.client.RatingProducer;
import io.factorstream.http.Api;
import io.factorstream.http.lists.ListRequest;
import io.factorstream.http.request.Presets;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.choice.Shop;
import io.factorstream.model.picks.History;
import io.factorstream.wire.Event;
import io.factorstream.wire.StartupException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The controls of a list, in a shop whose users keep to one aisle each. Tests that write use ids of their own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ControlsIT {
    private static final String LIST = "/v1/users/u1/recommendations?";

    /** For the tests that add items or start a trend, which the others do not expect. */
    private static final int LATE = Order.DEFAULT + 1;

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
    void anItemThatIsListedAgainIsNotSaidToGoWithItself() {
        send("loyal", "buy", List.of(Shop.id(4, 10)));

        assertThat(api.get("/v1/users/loyal/recommendations?includeTaken=true&allow=" + Shop.id(4, 10))
                        .findValuesAsText("text"))
                .contains("Taken before");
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

    @Test
    @Order(LATE)
    void aFirstTakeIsLookedForInTheUsersListAndAmongTheTrending() {
        List<String> fans = IntStream.range(0, 12).mapToObj(n -> "fan" + n).toList();
        api.post(
                "/v1/events?wait=true",
                fans.stream()
                        .map(fan -> Map.of("userId", fan, "itemId", Shop.id(1, 3)))
                        .toList());
        JsonNode before = api.get("/v1/status").path("liveLists");
        send(fans.get(0), "shown", List.of(Shop.id(1, 4)));
        send(fans.get(0), "dislike", List.of(Shop.id(5, 25)));
        send(fans.get(0), "buy", List.of(Shop.id(1, 3)));
        assertThat(api.get("/v1/status").path("liveLists")).isEqualTo(before);

        // A take is not scored while its user's first list is still to be made, or the instance is behind.
        Iterator<String> next = fans.listIterator(1);
        await().atMost(Api.PATIENCE).pollInSameThread().untilAsserted(() -> {
            JsonNode earlier = api.get("/v1/status").path("liveLists");
            send(next.next(), "buy", List.of(Shop.id(1, 4)));
            JsonNode later = api.get("/v1/status").path("liveLists");
            assertThat(later.path("takes").asInt())
                    .isEqualTo(earlier.path("takes").asInt() + 1);
            assertThat(hits(later, "hitRate") - hits(earlier, "hitRate")).isCloseTo(1, within(0.1));
            assertThat(hits(later, "trendingHitRate") - hits(earlier, "trendingHitRate"))
                    .isCloseTo(0, within(0.1));
        });
        assertThat(api.send("GET", "/prometheus", null).text())
                .containsPattern("factorstream_live_list_hit_rate (1|0.0*[1-9])");
    }

    private static double hits(JsonNode liveLists, String rate) {
        return liveLists.path("takes").asInt() * liveLists.path(rate).asDouble();
    }

    /** Each person sends the same twice: under one id, and spread over three that are merged at any point, and again. */
    @Test
    @Order(LATE)
    void mergedIdsHoldWhatOneIdWouldWhateverTheOrder() {
        Random random = new Random(3);
        List<Event> all = new ArrayList<>();
        for (int person = 0; person < 12; person++) {
            List<String> ids = List.of("known" + person, "phone" + person, "laptop" + person);
            for (int time = 1; time <= 30; time++) {
                int kind = random.nextInt(6);
                String item = "merged" + random.nextInt(5);
                for (String id : List.of("single" + person, ids.get(random.nextInt(3)))) {
                    all.add(
                            switch (kind) {
                                case 0 -> new Event.Retract(id, item, time);
                                case 1 -> new Event.RetractInteraction(id, item, "shown", time);
                                case 2, 3 -> new Event.Rate(new Rating(id, item, 1 + time % 5, time));
                                default ->
                                    new Event.Interact(new Interaction(id, item, kind == 4 ? "shown" : "view", time));
                            });
                }
            }
            Stream.of(1, 1, 2).forEach(visitor -> all.add(new Event.Merge(ids.get(0), ids.get(visitor), 20)));
        }
        Collections.shuffle(all, random);
        produce(all);

        for (int person = 0; person < 12; person++) {
            for (String route : List.of("/ratings", "/events")) {
                assertThat(List.of(
                                api.get("/v1/users/known" + person + route),
                                api.get("/v1/users/phone" + person + route)))
                        .containsOnly(api.get("/v1/users/single" + person + route));
            }
            assertThat(service.node().users().pairs("phone" + person)).isEmpty();
            assertThat(api.get("/v1/users/laptop" + person).get("visitorIds"))
                    .map(JsonNode::asText)
                    .containsExactly("laptop" + person, "phone" + person);
        }
        assertThat(api.get("/v1/users/known0/ratings").get("items")).isNotEmpty();
    }

    /** In a few rounds, each applied before the next. */
    private void produce(List<Event> events) {
        try (RatingProducer producer = RatingProducer.builder(service.bootstrapServers())
                .prefix(service.prefix)
                .build()) {
            for (int from = 0; from < events.size(); from += 200) {
                events.subList(from, Math.min(events.size(), from + 200)).stream()
                        .map(producer::send)
                        .toList()
                        .forEach(CompletableFuture::join);
                service.node().progress().caughtUp(Api.PATIENCE).join();
            }
        }
    }

    @Test
    @Order(LATE)
    void aHistoryTooLongForOneRecordMovesWholeAndIsCountedOnce() {
        Map<String, String> context = Map.of("note", "x".repeat(30_000));
        api.post(
                "/v1/events?wait=true",
                IntStream.range(0, 50)
                        .mapToObj(n -> Map.of(
                                "userId", "bulky", "itemId", "merged" + n, "action", "shown", "context", context))
                        .toList());
        JsonNode before = api.get("/v1/status");
        merge("roomy", "bulky").expect(200);

        JsonNode after = api.get("/v1/status");
        assertThat(api.get("/v1/users/roomy").get("interactions").asInt()).isEqualTo(50);
        assertThat(Stream.of("interactions", "users", "events", "mergedIds")
                        .map(name -> after.get(name).asInt() - before.get(name).asInt()))
                .containsExactly(0, 0, 1, 1);
    }

    @Test
    void aVisitorsAttributesStandInUntilTheUserHasTheirOwn() {
        api.describe("/v1/users/guest", Map.of("age", 20));
        merge("member", "guest").expect(200);
        assertThat(api.get("/v1/users/member").at("/attributes/age").asInt()).isEqualTo(20);
        api.describe("/v1/users/member", Map.of("age", 21));
        api.describe("/v1/users/guest", Map.of("age", 22));
        assertThat(api.get("/v1/users/guest").at("/attributes/age").asInt()).isEqualTo(21);
    }

    @ParameterizedTest
    @ValueSource(strings = {"account", "cookie"})
    @Order(LATE)
    void erasingEitherIdErasesBothForGood(String erased) {
        String user = "account-" + erased;
        String visitor = "cookie-" + erased;
        String slow = "slow-" + erased;
        List<Event> old = new ArrayList<>(List.of(
                new Event.Interact(new Interaction(visitor, "merged0", "shown", 1)),
                new Event.Interact(new Interaction(slow, "merged0", "shown", 1)),
                new Event.Merge(user, visitor, 2)));
        produce(old);
        api.delete("/v1/users/" + erased + "-" + erased);
        old.add(new Event.Merge(user, slow, 3));
        produce(old);

        assertThat(List.of(user, visitor, slow)).allSatisfy(id -> {
            JsonNode held = api.get("/v1/users/" + id);
            assertThat(held.get("userId").asText()).isEqualTo(id);
            assertThat(held.get("known").asBoolean() || held.has("visitorIds")).isFalse();
        });
    }

    @Test
    @Order(LATE)
    void aVisitorStaysWithTheFirstUserAndIdsNeverFormACircle() {
        merge("first", "shared").expect(200);
        merge("shared", "first").expect(200);
        merge("shared", "tablet").expect(200);

        assertThat(merge("second", "shared").problem(409).get("detail").asText())
                .contains("already merged");
        assertThat(merge("second", "first").problem(409).get("detail").asText()).contains("has other ids");
        assertThat(api.get("/v1/users/tablet").get("userId").asText()).isEqualTo("first");
        assertThat(api.get("/v1/users/second").has("visitorIds")).isFalse();
        assertThat(api.get("/v1/status").get("rejections").findValuesAsText("field"))
                .contains("visitorId");

        produce(List.of(new Event.Merge("left", "right", 1), new Event.Merge("right", "left", 1)));
        send("left", "shown", List.of("merged0"));
        assertThat(api.get("/v1/users/left").get("interactions").asInt()).isEqualTo(1);
    }

    private Api.Reply merge(String userId, String visitorId) {
        return api.send("POST", "/v1/users/" + userId + "/merge?wait=true", Map.of("visitorId", visitorId));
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
