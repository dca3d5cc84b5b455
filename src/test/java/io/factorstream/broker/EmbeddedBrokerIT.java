package io.factorstream.broker;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.factorstream.Programs;
import io.factorstream.SharedBroker;
import io.factorstream.wire.StartupException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.internals.Exit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EmbeddedBrokerIT {
    private static final String ABORT_CHECK = "transaction.abort.timed.out.transaction.cleanup.interval.ms";

    @TempDir
    Path folder;

    /** Commits one record on a broker of its own, leaves another uncommitted, says so, and lives until its input closes. */
    static final class Victim {
        public static void main(String[] args) throws Exception {
            try (EmbeddedBroker broker = EmbeddedBroker.start(Path.of(args[0]), 0, Map.of(ABORT_CHECK, "3600000"));
                    Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()))) {
                admin.createTopics(List.of(new NewTopic("kept", 1, (short) 1)))
                        .all()
                        .get();
                commit(broker, "before the kill");
                KafkaProducer<String, String> open = begin(broker, "left open", 1);
                open.send(new ProducerRecord<>("kept", "never committed")).get();
                System.out.println("committed");
                System.in.read();
            }
        }
    }

    @Test
    void aKillAndACleanRestartOnOtherPortsKeepCommittedRecordsAndAbortOpenOnes() throws Exception {
        Process victim = new ProcessBuilder(
                        Programs.java(List.of("-Xmx128m", "-XX:TieredStopAtLevel=1"), Victim.class, folder.toString()))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        try {
            assertThat(victim.inputReader().readLine()).isEqualTo("committed");
            assertFolderIsRefused();
        } finally {
            victim.destroyForcibly().waitFor();
        }
        // The transaction times out as the broker starts, which is when Kafka could lose its marker.
        try (EmbeddedBroker broker = EmbeddedBroker.start(folder, 0, Map.of(ABORT_CHECK, "100"))) {
            commit(broker, "after the kill");
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> SharedBroker.readAll(broker.bootstrapServers(), "kept")
                                    .size()
                            == 2);
            assertFolderIsRefused();
        }
        try (EmbeddedBroker broker = EmbeddedBroker.start(folder, 0)) {
            assertThat(SharedBroker.readAll(broker.bootstrapServers(), "kept"))
                    .extracting(record -> new String(record.value(), UTF_8))
                    .containsExactly("before the kill", "after the kill");

            assertThatThrownBy(() -> Exit.halt(1, "disk gone")).hasMessageContaining("disk gone");
            assertThat(broker.failure().toCompletableFuture().get(10, TimeUnit.SECONDS))
                    .contains("disk gone");
        }
    }

    @Test
    void aPortInUseIsNamedInOneLineAndLeavesTheFolderFree() throws Exception {
        int port = Ports.freePair();
        for (int taken : new int[] {port, port + 1}) {
            try (ServerSocket socket = new ServerSocket(taken, 1, InetAddress.getByName(Ports.HOST))) {
                assertThatThrownBy(() -> EmbeddedBroker.start(folder, port))
                        .isInstanceOf(StartupException.class)
                        .hasMessageContaining("cannot listen on port " + socket.getLocalPort())
                        .hasMessageNotContaining("\n");
            }
        }
    }

    @Test
    void aFileInPlaceOfTheFolderIsRefused() throws Exception {
        Path file = Files.createFile(folder.resolve("file"));
        assertThatThrownBy(() -> EmbeddedBroker.start(file, 0))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining("cannot be written");
    }

    private void assertFolderIsRefused() {
        assertThatThrownBy(() -> EmbeddedBroker.start(folder, 0))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining("is in use by another broker");
    }

    private static void commit(EmbeddedBroker broker, String value) {
        try (var producer = begin(broker, "t", 60_000)) {
            producer.send(new ProducerRecord<>("kept", value));
            producer.commitTransaction();
        }
    }

    private static KafkaProducer<String, String> begin(EmbeddedBroker broker, String id, int timeoutMillis) {
        Map<String, Object> settings = Map.of(
                "bootstrap.servers", broker.bootstrapServers(),
                "transactional.id", id,
                "transaction.timeout.ms", timeoutMillis);
        var producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
        producer.initTransactions();
        producer.beginTransaction();
        return producer;
    }
}
