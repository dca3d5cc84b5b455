package io.factorstream.stream.users;

import static io.factorstream.stream.TestNode.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.factorstream.SharedBroker;
import io.factorstream.avro.UserPrediction;
import io.factorstream.model.Rating;
import io.factorstream.publication.Loadings;
import io.factorstream.stream.TestNode;
import io.factorstream.wire.RecordCodec;
import io.factorstream.wire.WireFormat;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RepublishingIT {
    private static final RecordCodec CODEC = new RecordCodec(WireFormat.AVRO, null);
    private static final int USERS = 1000;
    private static final List<String> ACTIVE = List.of("u398", "u99");

    private final Random random = new Random(1);
    private long time = 1;

    @Test
    void sweepsGoOnPastDormantUsersWhoseVersionStaysReadable(@TempDir Path folder) {
        TestNode.Options options = new TestNode.Options(folder);
        options.partitions = 2;
        options.spec = options.spec.withStopping(2, 0);
        try (TestNode service = options.start()) {
            service.rate(IntStream.range(0, 3 * USERS)
                    .mapToObj(n -> rating("u" + n % USERS))
                    .toList());
            service.sweep();
            service.settle();
        }

        // At this rate a lap takes over a minute.
        options.republishRate = 10;
        options.sweepInterval = Duration.ofMillis(1);
        try (TestNode service = options.start()) {
            for (long version = 2; version <= 6; ) {
                long wanted = version;
                service.rate(ACTIVE.stream().map(this::rating).toList());
                await("a scheduled sweep")
                        .atMost(PATIENCE)
                        .until(() -> service.status().modelVersion() >= wanted);
                version = service.status().modelVersion() + 1;
            }
            await("the active users").atMost(PATIENCE).untilAsserted(() -> {
                Map<String, UserPrediction> records = records(options);
                ACTIVE.forEach(id -> assertThat(records.get(id).getModelVersion())
                        .isEqualTo(service.status().modelVersion()));
            });
            assertThat(service.status().republishedVersion()).isEqualTo(1);
            assertEveryRecordIsReadable(options);
        }

        // A restart forgets who is active, and the lap's version is no longer the newest.
        options.sweepInterval = null;
        options.republishRate = 5000;
        try (TestNode service = options.start()) {
            service.settle();
            assertThat(records(options)).hasSize(USERS).allSatisfy((id, record) -> {
                assertThat(record.getModelVersion()).isEqualTo(service.status().modelVersion());
                assertThat(record.getMean().get(0))
                        .isCloseTo(service.user(id).posterior().mean()[0], within(1e-9));
            });
            assertThat(SharedBroker.readAll(options.topics.userPredictions()).stream()
                            .map(record -> CODEC.decode(record.value(), UserPrediction.class))
                            .filter(record -> record.getModelVersion() == 2)
                            .map(UserPrediction::getUserId)
                            .distinct())
                    .as("those who went by the lap")
                    .hasSizeGreaterThanOrEqualTo(USERS - ACTIVE.size());
        }
    }

    private Rating rating(String userId) {
        return new Rating(userId, "i" + random.nextInt(30), 1 + random.nextInt(5), time++);
    }

    private static Map<String, UserPrediction> records(TestNode.Options options) {
        Map<String, UserPrediction> latest = new HashMap<>();
        SharedBroker.readAll(options.topics.userPredictions()).stream()
                .map(record -> CODEC.decode(record.value(), UserPrediction.class))
                .forEach(record -> latest.put(record.getUserId(), record));
        return latest;
    }

    /** By a reader who, like a released client, has followed from the start with room for four versions. */
    private static void assertEveryRecordIsReadable(TestNode.Options options) {
        Map<String, UserPrediction> records = records(options);
        Loadings reader = new Loadings(CODEC, 4, false);
        SharedBroker.readAll(options.topics.loadings())
                .forEach(record -> reader.accept(new String(record.key(), UTF_8), record.value()));
        assertThat(records.values())
                .allSatisfy(record ->
                        assertThat(reader.version(record.getModelVersion())).isNotNull());
    }
}
