package io.factorstream.fault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.avro.UserPrediction;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.posterior.DensePosterior;
import io.factorstream.publication.Loadings;
import io.factorstream.publication.Publication;
import io.factorstream.publication.TopicFollower;
import io.factorstream.wire.RecordCodec;
import io.factorstream.wire.WireFormat;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Consumes both prediction topics and reads over HTTP all through the faults. Each posterior of a quiet user that it
 * sees must be the dense calculation under the version that it names: a mixed version, a half-restored store or the
 * prior's answer would all differ from that.
 */
final class Witness implements AutoCloseable {
    final Map<String, UserPrediction> latestUsers = new ConcurrentHashMap<>();
    final Loadings loadings;
    final AtomicInteger fresh = new AtomicInteger();
    final AtomicInteger stale = new AtomicInteger();
    final AtomicInteger unavailable = new AtomicInteger();

    private final RecordCodec codec = new RecordCodec(WireFormat.AVRO, null);
    private final Map<String, List<Rating>> quietUsers;
    private final Map<Long, Publication> versions = new ConcurrentHashMap<>();
    private final Set<String> attempts = ConcurrentHashMap.newKeySet();
    private final Queue<Seen> seen = new ConcurrentLinkedQueue<>();
    private final Queue<String> faults = new ConcurrentLinkedQueue<>();
    private final List<TopicFollower> followers = new ArrayList<>();
    private final ScheduledExecutorService reader = Executors.newSingleThreadScheduledExecutor();

    record Seen(String userId, long version, int ratings, double[] mean, double[] covariance) {
        static Seen of(UserPrediction record) {
            int dim = record.getMean().size();
            double[] mean =
                    record.getMean().stream().mapToDouble(Double::doubleValue).toArray();
            double[] covariance = new double[dim * dim];
            Arrays.setAll(covariance, at -> {
                int row = Math.max(at / dim, at % dim);
                return record.getCovariance().get(row * (row + 1) / 2 + Math.min(at / dim, at % dim));
            });
            return new Seen(record.getUserId(), record.getModelVersion(), record.getRatings(), mean, covariance);
        }

        static Seen of(String userId, JsonNode user) {
            return new Seen(
                    userId,
                    user.get("modelVersion").asLong(),
                    user.get("ratings").asInt(),
                    flatten(user.get("mean")),
                    flatten(user.get("covariance")));
        }

        private static double[] flatten(JsonNode numbers) {
            return numbers.valueStream()
                    .flatMap(row -> row.isArray() ? row.valueStream() : List.of(row).stream())
                    .mapToDouble(JsonNode::asDouble)
                    .toArray();
        }
    }

    Witness(Cluster cluster, Map<String, List<Rating>> quietUsers, long seed) {
        this.quietUsers = quietUsers;
        this.loadings = new Loadings(codec, 2, false);
        followers.add(new TopicFollower(
                        cluster.kafka(),
                        Cluster.TOPICS.choices(),
                        record -> loadings.acceptChoices(record.key(), record.value()))
                .start());
        followers.add(new TopicFollower(
                        cluster.kafka(), Cluster.TOPICS.loadings(), record -> onLoadings(record.key(), record.value()))
                .start());
        followers.add(new TopicFollower(
                        cluster.kafka(),
                        Cluster.TOPICS.userPredictions(),
                        record -> onUser(record.key(), record.value()))
                .start());
        Random random = new Random(seed);
        List<String> ids = quietUsers.keySet().stream().sorted().toList();
        reader.scheduleWithFixedDelay(
                () -> read(cluster.instances.get(random.nextInt(3)), ids.get(random.nextInt(ids.size()))),
                0,
                200,
                TimeUnit.MILLISECONDS);
    }

    private void onLoadings(String key, byte[] value) {
        if (value != null && key.startsWith("version/")) {
            attempts.add(key.split("/")[2]);
        }
        loadings.accept(key, value);
        Publication latest = loadings.latest();
        if (latest != null
                && !versions.computeIfAbsent(latest.number(), n -> latest).id().equals(latest.id())) {
            faults.add("version " + latest.number() + " was published twice");
        }
    }

    private void onUser(String userId, byte[] value) {
        if (value == null) {
            latestUsers.remove(userId);
            return;
        }
        UserPrediction record = codec.decode(value, UserPrediction.class);
        latestUsers.put(userId, record);
        // Under the prior they were still rating.
        if (quietUsers.containsKey(userId)
                && record.getModelVersion() > 0
                && record.getRatings() == quietUsers.get(userId).size()) {
            seen.add(Seen.of(record));
        }
    }

    private void read(Instance instance, String userId) {
        try {
            HttpResponse<String> response = instance.send("GET", "/v1/users/" + userId, Duration.ofSeconds(5));
            if (response.statusCode() == 200) {
                JsonNode user = Instance.JSON.readTree(response.body());
                seen.add(Seen.of(userId, user));
                (user.path("stale").asBoolean() ? stale : fresh).incrementAndGet();
            } else if (response.statusCode() == 503
                    && response.headers().firstValue("Retry-After").isPresent()) {
                unavailable.incrementAndGet();
            } else {
                faults.add(instance.name + " answered " + response.statusCode() + " " + response.body());
            }
        } catch (IOException | InterruptedException away) {
            // That instance is the one that is down or paused.
        }
    }

    int versions() {
        return versions.size();
    }

    /** Publications that were begun and never finished. */
    int brokenPublications() {
        return attempts.size() - versions.size();
    }

    /** Returns how many posteriors it checked. */
    int assertAllSeenWasExact() {
        assertThat(faults).isEmpty();
        assertThat(followers).noneMatch(follower -> follower.failure().isDone());
        List<Seen> all = List.copyOf(seen);
        all.forEach(each -> assertExact(each, Attributes.NONE, quietUsers.get(each.userId())));
        return all.size();
    }

    void assertExact(Seen user, Attributes attributes, List<Rating> ratings) {
        Cluster.until("version " + user.version() + " is whole", () -> versions.containsKey(user.version()));
        DensePosterior dense = DensePosterior.of(versions.get(user.version()).model(), attributes, ratings);
        String who = user.userId() + " under version " + user.version();
        assertThat(user.ratings()).as(who).isEqualTo(ratings.size());
        assertThat(user.mean()).as(who).containsExactly(dense.mean(), within(1e-8));
        assertThat(user.covariance()).as(who).containsExactly(dense.covariance(), within(1e-8));
    }

    @Override
    public void close() {
        reader.shutdownNow();
        followers.forEach(TopicFollower::close);
    }
}
