package io.factorstream.client;

import static io.factorstream.client.Recording.ITEMS;
import static io.factorstream.client.Recording.USERS;
import static io.factorstream.client.Recording.VERSIONS;
import static io.factorstream.stream.TestNode.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.awaitility.Awaitility.await;

import io.factorstream.SharedBroker;
import io.factorstream.client.PredictionUnavailableException.Reason;
import io.factorstream.client.Recording.Entry;
import io.factorstream.model.Attributes;
import io.factorstream.stream.TestNode;
import io.factorstream.wire.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real service's records, met by a client at every awkward moment. */
class WholeVersionsIT {
    private record Answer(String userId, PredictedRating rating) {}

    private static final List<Answer> HEARD_LIVE = new CopyOnWriteArrayList<>();
    private static Recording recording;

    private final Topics topics = new Topics(SharedBroker.newPrefix());

    @BeforeAll
    static void record(@TempDir Path folder) throws Exception {
        AtomicReference<PredictionClient> live = new AtomicReference<>();
        try (TestNode service = new TestNode.Options(folder).start();
                PredictionClient client = builder(service.options.topics)
                        .onUpdate(update -> HEARD_LIVE.add(
                                new Answer(update.userId(), live.get().predict(update.userId(), ITEMS.get(0)))))
                        .build()) {
            live.set(client);
            client.awaitCaughtUp(PATIENCE);
            recording = new Recording(service);
            client.awaitCaughtUp(PATIENCE);
        }
    }

    @Test
    void aClientThatFollowsTheSweepsAnswersFromOneVersionAtATime() {
        List<Answer> watched = HEARD_LIVE.stream()
                .filter(answer ->
                        USERS.contains(answer.userId()) && answer.rating().modelVersion() > 0)
                .toList();
        assertThat(watched).map(answer -> answer.rating().modelVersion()).contains(1L, 2L, 3L, 4L);
        watched.forEach(answer -> recording.check(answer.userId(), ITEMS.get(0), answer.rating()));
    }

    @Test
    void inTheMiddleOfAPublicationUsersStayOnTheOldVersionUntilTheNewOneIsWhole() throws Exception {
        createTopics(Map.of());
        int middle = recording.positionOf(2, "/items/") + 2;
        int marker = recording.positionOf(2, "/complete");
        send(topics.loadings(), recording.loadings.subList(0, middle));
        send(topics.userPredictions(), recording.userRecords(1).subList(0, 3));
        send(topics.userPredictions(), recording.userRecords(2));
        List<UserUpdate> heard = new CopyOnWriteArrayList<>();
        try (PredictionClient client = builder(topics).onUpdate(heard::add).build()) {
            assertAnswers(client, USERS.subList(0, 3), 1);
            assertUnavailable(client, USERS.get(3), Reason.VERSION_NOT_READ);

            send(topics.loadings(), recording.loadings.subList(middle, marker));
            assertAnswers(client, USERS.subList(0, 3), 1);
            assertThat(heard).isEmpty();

            send(topics.loadings(), recording.loadings.subList(marker, marker + 1));
            assertAnswers(client, USERS, 2);
            assertThat(heard).map(UserUpdate::userId).containsExactlyInAnyOrderElementsOf(USERS);
        }
    }

    /** The crashed attempt at version 2 has all its items, with other numbers, and a marker that was never committed. */
    @Test
    void whatACrashedPublicationLeftIsNeverUsed() throws Exception {
        createTopics(Map.of());
        int start = recording.positionOf(2, "/items/");
        List<Entry> crashed = recording.loadings.stream()
                .filter(entry -> entry.isOf(4))
                .map(entry -> new Entry(entry.key().replaceFirst("4/[^/]+", "2/crashed"), entry.value()))
                .toList();
        int closing = crashed.size() - 2;
        send(topics.loadings(), recording.loadings.subList(0, start));
        send(topics.loadings(), crashed.subList(0, closing));
        try (var producer = producer(Map.of("transactional.id", topics.prefix()))) {
            producer.initTransactions();
            producer.beginTransaction();
            send(producer, topics.loadings(), crashed.subList(closing, crashed.size()));
            producer.abortTransaction();
        }
        send(topics.userPredictions(), recording.userRecords(1));
        send(topics.userPredictions(), recording.userRecords(2));
        try (PredictionClient client = builder(topics).build()) {
            assertAnswers(client, USERS, 1);
            send(topics.loadings(), recording.loadings.subList(start, recording.positionOf(2, "/complete") + 1));
            assertAnswers(client, USERS, 2);
        }
    }

    @Test
    void onACompactedTopicEachUserMeetsTheirOwnVersionOrIsToldThatItIsGone() throws Exception {
        createTopics(Map.of("cleanup.policy", "compact", "segment.ms", "100", "min.cleanable.dirty.ratio", "0"));
        send(topics.loadings(), recording.loadings);
        send(topics.userPredictions(), oneVersionEach());
        await("compaction")
                .atMost(PATIENCE)
                .pollInterval(Duration.ofMillis(500))
                .until(() -> {
                    // The open segment is never cleaned, and only a write closes it.
                    send(topics.loadings(), List.of(new Entry("description/none", null)));
                    return Recording.read(topics.loadings()).stream()
                            .noneMatch(entry -> entry.value() != null && (entry.isOf(1) || entry.isOf(2)));
                });
        try (PredictionClient client = builder(topics).build()) {
            assertAnswers(client, List.of("3"), 3);
            assertAnswers(client, List.of("4"), 4);
            assertUnavailable(client, "1", Reason.VERSION_GONE);
            assertUnavailable(client, "2", Reason.VERSION_GONE);
            send(topics.userPredictions(), recording.userRecords(4));
            assertAnswers(client, USERS, 4);
        }
    }

    /** The reader has got to one point when the cleaner compacts up to another. Every record read is a cut. */
    @Test
    void noCutOrCompactionOfTheLoadingsMixesVersions() {
        List<Entry> log = recording.loadings.stream()
                .filter(entry ->
                        entry.key().startsWith("version/") || entry.key().endsWith("/" + ITEMS.get(0)))
                .toList();
        List<Entry> users = oneVersionEach();
        for (int cleaned = 0; cleaned <= log.size(); cleaned++) {
            for (int read = 0; read <= cleaned; read++) {
                replay(compacted(log, read, cleaned, true), users);
                replay(compacted(log, read, cleaned, false), users);
            }
        }
    }

    private static void replay(List<Entry> log, List<Entry> users) {
        Replica replica = new Replica(Recording.CODEC);
        users.forEach(user -> replica.acceptUser(user.key(), user.value()));
        for (Entry entry : log) {
            replica.acceptLoadings(entry.key(), entry.value());
            for (String userId : USERS.subList(0, (int) Math.max(0, replica.latestVersion()))) {
                try {
                    Scorer scorer = replica.scorer(userId);
                    ITEMS.forEach(itemId -> recording.check(userId, itemId, scorer.predict(itemId, Attributes.NONE)));
                } catch (PredictionUnavailableException e) {
                    assertThat(e.reason()).isEqualTo(Reason.VERSION_GONE);
                    assertThat(Integer.parseInt(userId)).isLessThan(VERSIONS - 1);
                }
            }
        }
        assertThat(replica.latestVersion()).isEqualTo(VERSIONS);
    }

    private static List<Entry> compacted(List<Entry> log, int from, int to, boolean keepTombstones) {
        Map<String, Integer> last = new HashMap<>();
        for (int at = 0; at < to; at++) {
            last.put(log.get(at).key(), at);
        }
        List<Entry> left = new ArrayList<>();
        for (int at = 0; at < log.size(); at++) {
            Entry entry = log.get(at);
            if (at < from || at >= to || (last.get(entry.key()) == at && (keepTombstones || entry.value() != null))) {
                left.add(entry);
            }
        }
        return left;
    }

    @Test
    void aClientWaitsForItsTopicsAndStopsAtARecordThatItCannotRead() throws Exception {
        try (PredictionClient client = builder(topics).build()) {
            assertThatExceptionOfType(TimeoutException.class)
                    .isThrownBy(() -> client.awaitCaughtUp(Duration.ofMillis(50)))
                    .withMessageContaining("no model has been read");
            assertUnavailable(client, "1", Reason.NOT_CAUGHT_UP);

            createTopics(Map.of());
            send(topics.userPredictions(), recording.userRecords(4));
            send(topics.loadings(), recording.loadings);
            await().atMost(PATIENCE).until(client::isReady);
            assertAnswers(client, USERS, 4);

            send(topics.userPredictions(), List.of(new Entry("1", new byte[] {1, 2, 3})));
            assertThatExceptionOfType(PredictionUnavailableException.class)
                    .isThrownBy(() -> client.awaitCaughtUp(PATIENCE));
            assertUnavailable(client, "1", Reason.STOPPED);
        }
    }

    /** User n's record names version n. */
    private static List<Entry> oneVersionEach() {
        return USERS.stream()
                .map(userId -> recording.userRecord(userId, Long.parseLong(userId)))
                .toList();
    }

    private static void assertAnswers(PredictionClient client, List<String> userIds, long version) throws Exception {
        client.awaitCaughtUp(PATIENCE);
        for (String userId : userIds) {
            for (String itemId : ITEMS) {
                PredictedRating rating = client.predict(userId, itemId);
                assertThat(rating.modelVersion()).isEqualTo(version);
                recording.check(userId, itemId, rating);
            }
        }
    }

    private static void assertUnavailable(PredictionClient client, String userId, Reason reason) {
        assertThatExceptionOfType(PredictionUnavailableException.class)
                .isThrownBy(() -> client.predict(userId, "1"))
                .extracting(PredictionUnavailableException::reason)
                .isEqualTo(reason);
    }

    private static PredictionClient.Builder builder(Topics topics) {
        return PredictionClient.builder(SharedBroker.bootstrapServers()).prefix(topics.prefix());
    }

    private void createTopics(Map<String, String> config) throws Exception {
        SharedBroker.createTopics(4, topics.userPredictions());
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", SharedBroker.bootstrapServers()))) {
            admin.createTopics(List.of(new NewTopic(topics.loadings(), 1, (short) 1).configs(config)))
                    .all()
                    .get();
        }
    }

    private static KafkaProducer<String, byte[]> producer(Map<String, Object> extra) {
        Map<String, Object> settings = new HashMap<>(extra);
        settings.put("bootstrap.servers", SharedBroker.bootstrapServers());
        return new KafkaProducer<>(settings, new StringSerializer(), new ByteArraySerializer());
    }

    private static void send(String topic, List<Entry> entries) {
        try (var producer = producer(Map.of("max.in.flight.requests.per.connection", 1))) {
            send(producer, topic, entries);
        }
    }

    private static void send(KafkaProducer<String, byte[]> producer, String topic, List<Entry> entries) {
        var writes = entries.stream()
                .map(entry -> producer.send(new ProducerRecord<>(topic, entry.key(), entry.value())))
                .toList();
        assertThat(writes).allSatisfy(write -> assertThat(write).succeedsWithin(PATIENCE));
    }
}
