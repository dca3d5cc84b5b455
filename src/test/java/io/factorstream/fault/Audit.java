package io.factorstream.fault;

import static io.factorstream.fault.Cluster.until;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.model.Rating;
import io.factorstream.stream.ExpectedRatings;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;

/** Holds what a cluster shows against what was sent to it. */
record Audit(Cluster cluster, Traffic traffic, Witness witness, Random random) {
    /** Until a consumer has seen the effect of a new rating on every partition. */
    void awaitIngest() {
        List<Rating> probes = traffic.probe();
        until(
                "ingest to resume",
                () -> probes.stream()
                        .allMatch(probe ->
                                witness.latestUsers.get(probe.userId()).getLastRatedAt() == probe.timestamp()));
    }

    /** Stops the flow and checks all that it has left. Returns a line that sums the run up. */
    String finish() throws Exception {
        traffic.finish();
        assertEverythingIsHeldOnce();
        assertEveryEventIsHeldOnce();
        int posteriors = witness.assertAllSeenWasExact();
        assertThat(posteriors).isPositive();
        return "%d records, %d versions, %d broken publications, %d posteriors checked; reads: %s fresh, %s stale, %s 503"
                .formatted(
                        traffic.events(),
                        witness.versions(),
                        witness.brokenPublications(),
                        posteriors,
                        witness.fresh,
                        witness.stale,
                        witness.unavailable);
    }

    private void assertEverythingIsHeldOnce() throws Exception {
        ExpectedRatings expected = traffic.expected;
        Instance first = cluster.instances.get(0);
        until("no lag", () -> first.get("/v1/status").get("lag").asLong() == 0);
        first.sweep();
        long version = first.get("/v1/status").get("modelVersion").asLong();
        for (Instance instance : cluster.instances) {
            assertThat(instance.isAlive()).isTrue();
            until(
                    "the last version",
                    () -> instance.get("/v1/status").get("modelVersion").asLong() == version);
        }
        for (String userId : expected.users()) {
            List<Rating> ratings = expected.ratingsOf(userId);
            AtomicReference<JsonNode> user = new AtomicReference<>();
            Instance asked = cluster.instances.get(random.nextInt(3));
            until("a fresh read", () -> {
                user.set(asked.get("/v1/users/" + userId));
                return !user.get().path("stale").asBoolean();
            });
            witness.assertExact(Witness.Seen.of(userId, user.get()), expected.attributesOf(userId), ratings);
            if (!ratings.isEmpty()) {
                until("republishing", () -> witness.latestUsers.get(userId).getModelVersion() == version);
                witness.assertExact(
                        Witness.Seen.of(witness.latestUsers.get(userId)), expected.attributesOf(userId), ratings);
            }
        }
        // Items are counted by adding up changes, so one that was lost or repeated would show here for good.
        expected.users().stream()
                .flatMap(userId -> expected.ratingsOf(userId).stream())
                .collect(Collectors.groupingBy(Rating::itemId, Collectors.counting()))
                .forEach((itemId, count) -> until(
                        itemId + " has " + count,
                        () -> witness.loadings.catalogue().get(itemId).ratings() == count));
        assertThat(witness.loadings.latest().model().parameters().ratings().count())
                .isEqualTo(expected.count());
        for (Instance instance : cluster.instances) {
            JsonNode status = instance.get("/v1/status");
            assertThat(status.get("events").asLong()).isEqualTo(traffic.events());
            assertThat(status.get("ratings").asLong()).isEqualTo(expected.count());
        }
    }

    private void assertEveryEventIsHeldOnce() throws Exception {
        ExpectedRatings expected = traffic.expected;
        Instance first = cluster.instances.get(0);
        Map<String, Long> byItem = new HashMap<>();
        long picks = 0;
        for (String userId : expected.users()) {
            Map<String, Set<String>> held = new HashMap<>();
            first.get("/v1/users/" + userId + "/events?limit=1000")
                    .get("items")
                    .forEach(done -> held.computeIfAbsent(done.get("itemId").asText(), id -> new HashSet<>())
                            .add(done.get("action").asText()));
            assertThat(held).as("the events of " + userId).isEqualTo(expected.actionsOf(userId));
            held.keySet().forEach(itemId -> byItem.merge(itemId, 1L, Long::sum));
            // The lowest rating is a dislike, whatever else was done.
            expected.ratingsOf(userId)
                    .forEach(rating -> held.put(rating.itemId(), Set.of(rating.value() > 1 ? "rated" : "shown")));
            picks += held.values().stream()
                    .filter(actions -> !actions.equals(Set.of("shown")))
                    .count();
        }
        assertThat(first.get("/v1/status").get("interactions").asLong())
                .isPositive()
                .isEqualTo(byItem.values().stream().mapToLong(Long::longValue).sum());
        byItem.forEach((itemId, count) -> until(
                itemId + " has " + count + " users with events",
                () -> witness.loadings.catalogue().get(itemId).interactions() == count));
        until("the last choice model", () -> witness.loadings.latest().hasChoices());
        assertThat(witness.loadings.latest().choices().model().picks()).isEqualTo(picks);
    }
}
