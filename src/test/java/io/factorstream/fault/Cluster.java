package io.factorstream.fault;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.factorstream.Programs;
import io.factorstream.cli.Main;
import io.factorstream.wire.Topics;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.utils.Utils;

/** A broker and three instances of the service, each a process on loopback. Their logs go to target/fault-logs. */
final class Cluster implements AutoCloseable {
    static final Topics TOPICS = new Topics(Topics.DEFAULT_PREFIX);
    static final int PARTITIONS = 4;
    static final Duration SESSION_TIMEOUT = Duration.ofSeconds(6);
    static final Duration PATIENCE = Duration.ofMinutes(3);

    private static final List<String> SMALL_JVM = List.of("-Xmx400m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
    private static final Path LOGS = Path.of("target", "fault-logs");
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(2))
            .build();

    final List<Instance> instances = new ArrayList<>();
    private final Path folder;
    private final Admin admin;
    private final Thread reaper = new Thread(this::killAll);
    private String servers = "127.0.0.1:0";
    private Process broker;

    final class Instance {
        final String name;
        private final int port = freePort();
        private volatile Process process;

        Instance(String name) throws IOException {
            this.name = name;
        }

        void start() throws IOException {
            String options = String.join(
                    " ",
                    "serve --bootstrap-servers " + servers,
                    "--port " + port + " --instance-id " + name + " --partitions " + PARTITIONS,
                    "--session-timeout " + SESSION_TIMEOUT.toSeconds() + "s --commit-interval 100ms --store-memory 64m",
                    "--sweep-interval 10s --rank 3 --max-iterations 6 --tolerance 0 --data-dir");
            List<String> command = new ArrayList<>(Programs.java(SMALL_JVM, Main.class, options.split(" ")));
            command.add(folder.resolve(name).toString());
            process = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(log(name))
                    .start();
        }

        void awaitReady() {
            until(
                    name + " is ready",
                    () -> send("GET", "/health/readiness", "", Duration.ofSeconds(5))
                                    .statusCode()
                            == 200);
        }

        void kill() throws InterruptedException {
            process.destroyForcibly().waitFor();
        }

        void stop() throws InterruptedException {
            process.destroy();
            process.waitFor();
        }

        void signal(String signal) {
            assertThat(Programs.run(new ProcessBuilder("sh", "-c", "kill -" + signal + " " + process.pid()))
                            .exitCode())
                    .isZero();
        }

        void deleteState() throws IOException {
            Utils.delete(folder.resolve(name).toFile());
        }

        boolean isAlive() {
            return process.isAlive();
        }

        HttpResponse<String> send(String method, String path, String body, Duration patience)
                throws IOException, InterruptedException {
            HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                    .method(method, HttpRequest.BodyPublishers.ofString(body))
                    .header("Content-Type", "application/json")
                    .timeout(patience)
                    .build();
            return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
        }

        JsonNode get(String path) throws IOException, InterruptedException {
            HttpResponse<String> response = send("GET", path, "", Duration.ofSeconds(10));
            if (response.statusCode() != 200) {
                throw new IOException(path + " gave " + response.body());
            }
            return JSON.readTree(response.body());
        }
    }

    Cluster(Path folder) throws IOException {
        this.folder = folder;
        Utils.delete(LOGS.toFile());
        Files.createDirectories(LOGS);
        Runtime.getRuntime().addShutdownHook(reaper);
        startBroker();
        admin = Admin.create(kafka());
        for (String name : List.of("a", "b", "c")) {
            instances.add(new Instance(name));
            instances.get(instances.size() - 1).start();
        }
        instances.forEach(Instance::awaitReady);
    }

    Map<String, Object> kafka() {
        return Map.of("bootstrap.servers", servers);
    }

    void startBroker() throws IOException {
        String port = servers.substring(servers.indexOf(':') + 1);
        broker = new ProcessBuilder(Programs.java(
                        SMALL_JVM, BrokerMain.class, folder.resolve("kafka").toString(), port))
                .redirectError(log("broker"))
                .start();
        servers = new BufferedReader(new InputStreamReader(broker.getInputStream(), UTF_8)).readLine();
        assertThat(servers).as("the broker's address").isNotNull();
    }

    void killBroker() throws InterruptedException {
        broker.destroyForcibly().waitFor();
    }

    /** The instances that run a task on this topic; none during a rebalance. */
    List<Instance> readersOf(String topic) throws Exception {
        return admin
                .describeConsumerGroups(List.of(TOPICS.prefix()))
                .all()
                .get()
                .get(TOPICS.prefix())
                .members()
                .stream()
                .filter(member -> member.assignment().topicPartitions().stream()
                        .anyMatch(each -> each.topic().equals(topic)))
                .flatMap(member -> instances.stream()
                        .filter(instance -> member.groupInstanceId().orElse("").startsWith(instance.name)))
                .toList();
    }

    /** Does the action, and returns the moment that a record with this text is written to partition 0, committed or not. */
    void awaitRecord(String topic, String text, Callable<?> action) throws Exception {
        List<TopicPartition> partition = List.of(new TopicPartition(topic, 0));
        try (var consumer = new KafkaConsumer<>(kafka(), new StringDeserializer(), new StringDeserializer())) {
            consumer.assign(partition);
            consumer.seek(partition.get(0), consumer.endOffsets(partition).get(partition.get(0)));
            action.call();
            await(text + " on " + topic)
                    .atMost(PATIENCE)
                    .pollInSameThread()
                    .pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(1))
                    .until(() -> consumer.poll(Duration.ofSeconds(1)).records(partition.get(0)).stream()
                            .anyMatch(record ->
                                    record.value() != null && (record.key() + record.value()).contains(text)));
            // An orderly close would wait for the fetch in flight, and miss the moment.
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    static void until(String what, Callable<Boolean> condition) {
        await(what)
                .atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .ignoreExceptions()
                .until(condition);
    }

    static JsonNode parse(String body) throws IOException {
        return JSON.readTree(body);
    }

    private static Redirect log(String name) {
        return Redirect.appendTo(LOGS.resolve(name + ".log").toFile());
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    private void killAll() {
        instances.forEach(
                instance -> instance.process.destroyForcibly().onExit().join());
        broker.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
        killAll();
        Runtime.getRuntime().removeShutdownHook(reaper);
    }
}
