package io.factorstream.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.factorstream.SharedBroker;
import io.factorstream.avro.UserPrediction;
import io.factorstream.model.Rating;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.simulation.Simulation;
import io.factorstream.stream.TestNode;
import io.factorstream.wire.RecordCodec;
import io.factorstream.wire.WireFormat;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** What a real service wrote to both topics over several sweeps, and what it predicted under each version. */
final class Recording {
    static final Simulation WORLD = Simulation.stars(60, 30, 3);
    static final List<String> USERS = List.of("1", "2", "3", "4");
    static final List<String> ITEMS = List.of("1", "2", "3");
    static final int VERSIONS = 4;
    static final RecordCodec CODEC = new RecordCodec(WireFormat.AVRO, null);

    record Entry(String key, byte[] value) {
        boolean isOf(long version) {
            return key.startsWith("version/" + version + "/");
        }
    }

    private record Pair(long version, String userId, String itemId) {}

    final List<Entry> loadings;
    final List<Entry> users;
    private final Map<Pair, Prediction> expected = new HashMap<>();

    /** Between sweeps only other users rate, and only other items, so a watched pair has one answer per version. */
    Recording(TestNode service) {
        service.describe(WORLD.users(), WORLD.items());
        service.rate(WORLD.ratings(900));
        for (int version = 1; version <= VERSIONS; version++) {
            String prefix = "late-" + version + "-";
            service.rate(IntStream.range(0, 60)
                    .mapToObj(n -> new Rating(prefix + n % 6, Simulation.id(10 + n / 6), 1 + n * 7 % 5, 1))
                    .toList());
            assertThat(service.sweep().version()).isEqualTo(version);
            service.settle();
            for (String userId : USERS) {
                for (String itemId : ITEMS) {
                    Prediction prediction = service.predict(userId, itemId);
                    assertThat(expected.values()).doesNotContain(prediction);
                    expected.put(new Pair(version, userId, itemId), prediction);
                }
            }
        }
        loadings = await().atMost(TestNode.PATIENCE)
                .until(
                        () -> read(service.options.topics.loadings()),
                        log -> log.stream().anyMatch(entry -> entry.isOf(VERSIONS - 2) && entry.value() == null));
        users = read(service.options.topics.userPredictions());
    }

    static List<Entry> read(String topic) {
        return SharedBroker.readAll(topic).stream()
                .map(record -> new Entry(new String(record.key(), UTF_8), record.value()))
                .toList();
    }

    Entry userRecord(String userId, long version) {
        return users.stream()
                .filter(entry -> entry.key().equals(userId)
                        && CODEC.decode(entry.value(), UserPrediction.class).getModelVersion() == version)
                .reduce((earlier, later) -> later)
                .orElseThrow();
    }

    List<Entry> userRecords(long version) {
        return USERS.stream().map(userId -> userRecord(userId, version)).toList();
    }

    /** Where the first of a version's records with this in its key stands on the loadings topic. */
    int positionOf(long version, String part) {
        return IntStream.range(0, loadings.size())
                .filter(at ->
                        loadings.get(at).isOf(version) && loadings.get(at).key().contains(part))
                .findFirst()
                .orElseThrow();
    }

    /**
     * Fails unless the service centred its answer here under the version that it names. The width needs the other two topics.
     */
    void check(String userId, String itemId, PredictedRating actual) {
        Prediction served = expected.get(new Pair(actual.modelVersion(), userId, itemId));
        if (Math.abs(served.unclippedMean() - (actual.lower() + actual.upper()) / 2) > 1e-9) {
            throw new AssertionError("user " + userId + ", item " + itemId + ": " + actual + " is not " + served);
        }
    }
}
