package io.factorstream.client;

import static io.factorstream.client.Recording.WORLD;
import static io.factorstream.stream.TestNode.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.factorstream.SharedBroker;
import io.factorstream.avro.UserPrediction;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.stream.TestNode;
import io.factorstream.stream.users.UserView;
import io.factorstream.wire.Event;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PredictionClientIT {
    private static final int REPUBLISH_RATE = 20;
    private static final List<UserUpdate> HEARD = new CopyOnWriteArrayList<>();
    private static TestNode service;
    private static PredictionClient client;
    private static long firstVersionAt;

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        TestNode.Options options = new TestNode.Options(folder);
        options.republishRate = REPUBLISH_RATE;
        service = options.start();
        service.describe(WORLD.users(), WORLD.items());
        service.rate(WORLD.ratings(700).stream()
                .map(r -> new Rating(r.userId(), r.itemId(), r.value(), r.timestamp(), device(r.value() > 3)))
                .toList());
        service.settle();
        service.sweep();
        firstVersionAt = service.node.served().createdAt();
        service.settle();
        client = PredictionClient.builder(SharedBroker.bootstrapServers())
                .prefix(options.topics.prefix())
                .onUpdate(update -> {
                    HEARD.add(update);
                    if (update.removed()) {
                        throw new IllegalStateException("a listener's failure must not stop the client");
                    }
                })
                .build();
        client.awaitCaughtUp(PATIENCE);
    }

    private static Attributes device(boolean large) {
        return Attributes.of(Map.of("device", large ? "tv" : "phone"));
    }

    @AfterAll
    static void stop() {
        client.close();
        service.close();
    }

    @Test
    void afterASweepEveryUserIsRepublishedNoFasterThanTheRate() {
        var first = SharedBroker.readAll(service.options.topics.userPredictions()).stream()
                .filter(record -> record.value() != null)
                .map(record ->
                        Map.entry(Recording.CODEC.decode(record.value(), UserPrediction.class), record.timestamp()))
                .filter(each -> each.getKey().getModelVersion() == 1
                        && WORLD.users().containsKey(each.getKey().getUserId()))
                .collect(Collectors.toMap(each -> each.getKey().getUserId(), Map.Entry::getValue, Math::min));
        assertThat(first.keySet()).isEqualTo(WORLD.users().keySet());
        var times = first.values().stream().mapToLong(Long::longValue).summaryStatistics();
        // A tenth of a second's worth may go at once, and one step may overdraw by two.
        double atOnce = REPUBLISH_RATE / 10.0 + 2;
        // Records bear their commit's time, which comes late for the first ones, so count from the version.
        assertThat((times.getMax() - firstVersionAt) / 1000.0).isGreaterThan((first.size() - atOnce) / REPUBLISH_RATE);
    }

    @Test
    void itPredictsAsTheServiceDoesForKnownNewAndUnknownIds() throws Exception {
        long now = System.currentTimeMillis();
        apply(
                new Event.DescribeItem("new/é 🎬", WORLD.items().get("1"), false, now),
                new Event.Rate(new Rating("fresh", "1", 5, now)),
                new Event.Rate(new Rating("fresh", "undescribed", 1, now)));
        for (String userId : List.of("1", "fresh", "nobody")) {
            for (String itemId : List.of("2", "new/é 🎬", "undescribed", "nothing")) {
                UserView user = service.user(userId);
                Prediction served = user.version().predictor().predict(user.posterior(), itemId, device(true), now);
                PredictedRating local =
                        client.predict(userId, itemId, device(true).asMap());
                assertThat(local.mean()).isCloseTo(served.mean(), within(1e-9));
                assertThat(local.stddev()).isCloseTo(served.stddev(), within(1e-9));
                assertThat(local.probabilities().values().stream()
                                .mapToDouble(Double::doubleValue)
                                .toArray())
                        .hasSize(5)
                        .containsExactly(
                                user.version()
                                        .predictor()
                                        .forecast(user.posterior(), served)
                                        .probabilities()
                                        .chances(),
                                within(1e-9));
                assertThat(local.chanceOfLiking())
                        .isCloseTo(
                                local.probabilities().get("4")
                                        + local.probabilities().get("5"),
                                within(1e-12));
                assertThat(local.range().probability()).isBetween(0.9, 1.0);
                assertThat(local.knownUser()).isEqualTo(!userId.equals("nobody"));
                assertThat(local.knownItem()).isEqualTo(!itemId.equals("nothing"));
            }
        }
        assertThat(client.item("new/é 🎬").orElseThrow().attributes())
                .isEqualTo(WORLD.items().get("1").asMap());
        assertThat(client.item("nothing")).isEmpty();
    }

    @Test
    void listsLeaveOutWhatIsRatedOrWithdrawn() throws Exception {
        String userId = WORLD.users().keySet().stream()
                .filter(id -> service.user(id).posterior().ratings() / 5 == 1)
                .findFirst()
                .orElseThrow();
        Set<String> rated = service.node.users().ratings(userId).stream()
                .map(Rating::itemId)
                .collect(Collectors.toSet());
        List<Recommendation> list = client.recommend(userId, 3);
        assertThat(list)
                .hasSize(3)
                .isSortedAccordingTo(
                        Comparator.comparingDouble(Recommendation::score).reversed())
                // The record's scores are from when it was written, and trends have decayed since.
                .usingRecursiveComparison()
                .withEqualsForType((Double a, Double b) -> Math.abs(a - b) < 1e-6, Double.class)
                .isEqualTo(client.search(userId, 3, itemId -> !rated.contains(itemId)));

        String best = list.get(0).itemId();
        assertThat(client.recommend("nobody", 100)).map(Recommendation::itemId).contains(best);
        apply(new Event.DescribeItem(best, null, true, System.currentTimeMillis()));
        assertThat(client.recommend(userId, 2)).isEqualTo(list.subList(1, 3));
        assertThat(client.recommend("nobody", 100)).map(Recommendation::itemId).doesNotContain(best);
        assertThat(client.item(best).orElseThrow().withdrawn()).isTrue();
        assertThatThrownBy(() -> client.recommend(userId, -1)).hasMessageContaining("limit");
    }

    @Test
    void theListenerHearsOfARatingAndOfAnErasureButNotOfHistory() throws Exception {
        apply(new Event.Rate(new Rating("guest", "1", 5, 10)));
        assertThat(HEARD).noneMatch(update -> update.modelVersion() == 0 && !update.removed());
        assertThat(HEARD)
                .filteredOn(update -> update.userId().equals("guest"))
                .last()
                .satisfies(update -> {
                    assertThat(update.ratings()).isEqualTo(1);
                    assertThat(update.top())
                            .map(Recommendation::itemId)
                            .hasSize(10)
                            .doesNotContain("1");
                });
        assertThat(client.userIds()).contains("guest");

        apply(new Event.Erase("guest", 20));
        assertThat(HEARD).contains(new UserUpdate("guest", true, 0, 0, List.of()));
        assertThat(client.userIds()).doesNotContain("guest");
        assertThat(client.predict("guest", "2")).isEqualTo(client.predict("nobody", "2"));
    }

    @Test
    void aPublishedListLosesAnItemWhileItIsRated() throws Exception {
        List<String> items = client.recommend("nobody", 1000).stream()
                .map(Recommendation::itemId)
                .toList();
        String kept = items.get(0);
        String erased = items.get(1);
        apply(items.stream()
                .skip(1)
                .map(item -> new Event.Rate(new Rating("thorough", item, 4, item.equals(erased) ? 10 : 100)))
                .toArray(Event[]::new));
        awaitList("thorough", kept);

        apply(new Event.Rate(new Rating("thorough", kept, 4, 100)));
        awaitList("thorough");

        apply(new Event.Retract("thorough", kept, 200));
        awaitList("thorough", kept);

        apply(new Event.Erase("thorough", 20));
        awaitList("thorough", kept, erased);
        apply(new Event.Erase("thorough", 300));
    }

    private static void awaitList(String userId, String... items) {
        await().atMost(TestNode.PATIENCE)
                .untilAsserted(() -> assertThat(HEARD)
                        .filteredOn(update -> update.userId().equals(userId))
                        .last()
                        .satisfies(update -> assertThat(update.top())
                                .map(Recommendation::itemId)
                                .containsExactlyInAnyOrder(items)));
    }

    private static void apply(Event... events) throws Exception {
        service.apply(events);
        service.settle();
        client.awaitCaughtUp(PATIENCE);
    }
}
