package io.factorstream.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.Programs;
import java.io.IOException;
import java.io.StringReader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;

/**
 * One broker and controller, embedded or plain. Each instance reaches it by a listener and a {@link Relay} of its own, so
 * that one of them can be cut off.
 */
final class Broker extends Child {
    final int id;
    final Map<String, Relay> relays = new LinkedHashMap<>();
    private final int port = freePort();
    private final int controllerPort = freePort();
    private final Path folder;
    private final Properties settings = new Properties();
    private List<String> command;

    Broker(int id, Path folder, List<String> instances) throws IOException {
        super("broker" + id);
        this.id = id;
        this.folder = Files.createDirectories(folder.resolve(name));
        StringBuilder listeners =
                new StringBuilder("CLIENT://" + address() + ",CONTROLLER://127.0.0.1:" + controllerPort);
        StringBuilder advertised = new StringBuilder("CLIENT://" + address());
        StringBuilder protocols = new StringBuilder("CLIENT:PLAINTEXT,CONTROLLER:PLAINTEXT");
        for (String instance : instances) {
            int behind = freePort();
            relays.put(instance, new Relay(behind));
            String listener = "," + instance.toUpperCase(Locale.ROOT);
            listeners.append(listener).append("://127.0.0.1:").append(behind);
            advertised.append(listener).append("://").append(addressFor(instance));
            protocols.append(listener).append(":PLAINTEXT");
        }
        settings.put("listeners", listeners.toString());
        settings.put("advertised.listeners", advertised.toString());
        settings.put("listener.security.protocol.map", protocols.toString());
        settings.put("num.network.threads", "1");
    }

    String address() {
        return "127.0.0.1:" + port;
    }

    String addressFor(String instance) {
        return "127.0.0.1:" + relays.get(instance).port();
    }

    /** The class path of a release from Maven Central. */
    static String fetch(String release, Path folder) throws IOException {
        Path classPath = folder.resolve("broker-class-path").toAbsolutePath();
        run(List.of(
                "mvn",
                "-B",
                "-q",
                "--file=src/test/brokers/pom.xml",
                "-Dkafka=" + release,
                "dependency:build-classpath",
                "-Dmdep.outputFile=" + classPath));
        return Files.readString(classPath).strip();
    }

    void setUpEmbedded() throws IOException {
        command = Programs.java(SMALL_JVM, BrokerMain.class, folder.toString(), write(List.of(this)));
    }

    /** Kafka's defaults, but for the replicas, and for sizes and time-outs that suit a small machine. */
    void setUpPlain(String classPath, List<Broker> all, String clusterId) throws IOException {
        settings.load(new StringReader("""
                process.roles=broker,controller
                node.id=%1$d
                controller.listener.names=CONTROLLER
                inter.broker.listener.name=CLIENT
                auto.create.topics.enable=false
                default.replication.factor=%2$d
                min.insync.replicas=%3$d
                offsets.topic.replication.factor=%2$d
                offsets.topic.num.partitions=3
                transaction.state.log.replication.factor=%2$d
                transaction.state.log.min.isr=%3$d
                transaction.state.log.num.partitions=3
                transaction.abort.timed.out.transaction.cleanup.interval.ms=1000
                add.partitions.to.txn.retry.backoff.max.ms=5000
                group.initial.rebalance.delay.ms=0
                group.min.session.timeout.ms=1000
                broker.heartbeat.interval.ms=1000
                broker.session.timeout.ms=5000
                leader.imbalance.check.interval.seconds=20
                num.io.threads=4
                log.cleaner.dedupe.buffer.size=16777216
                """.formatted(id, all.size(), Math.min(2, all.size()))));
        settings.put("log.dirs", folder.resolve("topics").toString());
        String file = write(all);
        run(plain(classPath, "kafka.tools.StorageTool", "format", "-t", clusterId, "-c", file));
        command = plain(classPath, "kafka.Kafka", file);
    }

    private String write(List<Broker> voters) throws IOException {
        settings.put(
                "controller.quorum.voters",
                voters.stream()
                        .map(each -> each.id + "@127.0.0.1:" + each.controllerPort)
                        .collect(Collectors.joining(",")));
        Path file = folder.resolve("server.properties");
        try (Writer out = Files.newBufferedWriter(file)) {
            settings.store(out, null);
        }
        return file.toString();
    }

    private static List<String> plain(String classPath, String... mainAndArguments) {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(SMALL_JVM);
        for (String logging : List.of("defaultLogLevel=warn", "showDateTime=true", "dateTimeFormat=HH:mm:ss.SSS")) {
            command.add("-Dorg.slf4j.simpleLogger." + logging);
        }
        command.addAll(List.of("-cp", classPath));
        command.addAll(List.of(mainAndArguments));
        return command;
    }

    private static void run(List<String> command) {
        Programs.Result result = Programs.run(new ProcessBuilder(command));
        assertThat(result.exitCode()).as(result.out() + result.err()).isZero();
    }

    void start() throws IOException {
        launch(new ProcessBuilder(command));
    }
}
