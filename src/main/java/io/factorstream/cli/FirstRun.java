package io.factorstream.cli;

import io.factorstream.cli.feed.EventSender;
import io.factorstream.cli.feed.LoadWait;
import io.factorstream.cli.options.ServiceOptions;
import io.factorstream.cli.output.Welcome;
import io.factorstream.stream.Node;
import io.factorstream.stream.status.ClusterStatus;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import picocli.CommandLine.Model.CommandSpec;

/** What {@code demo} and {@code start} do for somebody who has set nothing up. */
final class FirstRun {
    private static final Duration SERVING_PATIENCE = Duration.ofMinutes(10);

    private final ServiceOptions options;
    private final CommandSpec spec;

    FirstRun(ServiceOptions options, CommandSpec spec) {
        this.options = options;
        this.spec = spec;
    }

    boolean isGiven(String option) {
        return spec.commandLine().getParseResult().hasMatchedOption(option);
    }

    /** Whether brokers are named that already hold a deployment with these topics. */
    boolean topicsExist() throws InterruptedException, ExecutionException {
        String servers = options.kafka.bootstrapServers();
        if (servers == null) {
            return false;
        }
        options.kafka.checkReachable(servers);
        try (Admin admin = Admin.create(options.kafka.clientSettings(servers))) {
            return admin.listTopics()
                    .names()
                    .get()
                    .contains(options.kafka.topics().ratings());
        }
    }

    void avoidBusyPorts() {
        if (!isGiven("--port") && isBusy(options.http.port)) {
            options.http.port = 0;
        }
        if (!isGiven("--kafka-port") && (isBusy(options.kafkaPort) || isBusy(options.kafkaPort + 1))) {
            options.kafkaPort = 0;
        }
    }

    private static boolean isBusy(int port) {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return !socket.isBound();
        } catch (IOException e) {
            return true;
        }
    }

    /** Sends, and returns once the service serves a model that is fitted to all of it. */
    void sendAndFit(Service service, Consumer<EventSender> sending) throws IOException, InterruptedException {
        PrintWriter err = spec.commandLine().getErr();
        String servers = service.bootstrapServers();
        try (EventSender sender = EventSender.connect(options.kafka, servers, err);
                LoadWait waiting = new LoadWait(options.kafka, servers, LoadWait.USUAL_LIMIT, err)) {
            sending.accept(sender);
            long version = waiting.untilFitted(sender);
            long deadline = System.nanoTime() + SERVING_PATIENCE.toNanos();
            while (service.node().served().number() < version) {
                if (System.nanoTime() - deadline > 0) {
                    throw new IOException("version " + version + " was published, but this instance has not read it");
                }
                TimeUnit.MILLISECONDS.sleep(20);
            }
        }
    }

    Welcome welcome(Service service) {
        Node node = service.node();
        ClusterStatus status = node.progress().status().join();
        String example = node.catalogue().asMap().entrySet().stream()
                .filter(item -> !item.getValue().withdrawn() && Welcome.needsNoQuoting(item.getKey()))
                .max(Comparator.comparingLong(
                        item -> item.getValue().ratings() + item.getValue().interactions()))
                .map(Map.Entry::getKey)
                .orElse(null);
        return new Welcome(service.url(), service.bootstrapServers(), status, example);
    }
}
