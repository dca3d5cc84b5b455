package io.factorstream.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.factorstream.cli.Main;
import io.factorstream.simulation.Simulation;
import io.factorstream.wire.Event;
import io.factorstream.wire.Topics;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A {@code serve} process, and the routes that the benchmarks steer it with. */
final class Service {
    static final Topics TOPICS = new Topics(Topics.DEFAULT_PREFIX);

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    final Side side;
    final Jvm jvm;
    final URI url;

    /** Returns once it is ready. */
    Service(Sandbox sandbox, Broker broker, String name, ServeOptions options, String... flags)
            throws IOException, InterruptedException {
        List<String> arguments = new ArrayList<>(List.of("serve"));
        arguments.addAll(options.flags(broker, sandbox.path(name), flags));
        jvm = sandbox.start(name, options.serviceJvm(), Main.class, arguments);
        url = URI.create(jvm.await("Serving at ").split(" ", 2)[0]);
        side = new Side(name, jvm, broker, TOPICS);
        Report.note("%s is ready", name);
    }

    JsonNode get(String path) throws IOException, InterruptedException {
        return JSON.readTree(call("GET", path));
    }

    JsonNode status() throws IOException, InterruptedException {
        return get("/v1/status");
    }

    /** The status code of a read, which may fail. */
    int read(String path, Duration timeout) throws IOException, InterruptedException {
        return HTTP.send(
                        HttpRequest.newBuilder(url.resolve(path))
                                .timeout(timeout)
                                .build(),
                        BodyHandlers.discarding())
                .statusCode();
    }

    long version() throws IOException, InterruptedException {
        return status().required("modelVersion").asLong();
    }

    double metric(String name) throws IOException, InterruptedException {
        return call("GET", "/prometheus")
                .lines()
                .filter(line -> line.startsWith(name + " ") || line.startsWith(name + "{"))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("the service has no metric " + name));
    }

    void requestSweep() throws IOException, InterruptedException {
        call("POST", "/v1/sweeps");
    }

    /** Sweeps all that has been sent, and returns the outcome once the new version is served. */
    JsonNode sweep() throws IOException, InterruptedException {
        JsonNode outcome = JSON.readTree(call("POST", "/v1/sweeps?wait=true"));
        if (!outcome.required("result").asText().equals("published")) {
            throw jvm.failure("did not publish a version: " + outcome);
        }
        Report.note(
                "swept in %.1f s and %d iterations",
                seconds(outcome), outcome.required("iterations").asInt());
        return outcome;
    }

    /** Returns once the simulation's items are held. */
    void describeItems(Simulation simulation, int count) throws Exception {
        side.send(IntStream.range(0, count)
                .mapToObj(item -> new Event.DescribeItem(
                        Simulation.id(item), simulation.truth().itemAttributes(item), false, 1)));
        side.awaitCommitted(side.broker().ends(TOPICS.items()), 200);
    }

    static String inPath(String id) {
        return URLEncoder.encode(id, StandardCharsets.UTF_8).replace("+", "%20");
    }

    static double seconds(JsonNode outcome) {
        return (outcome.required("finishedAt").asLong()
                        - outcome.required("startedAt").asLong())
                / 1e3;
    }

    static boolean isSweeping(JsonNode status) {
        return !status.requiredAt("/sweeps/state").asText().equals("idle");
    }

    void awaitRepublished() throws Exception {
        Wait.until("every user's record to name the new version", 250, () -> {
            JsonNode status = status();
            return status.required("republishedVersion").asLong()
                    >= status.required("modelVersion").asLong();
        });
    }

    void post(String path, Object body) throws IOException, InterruptedException {
        call("POST", path, BodyPublishers.ofByteArray(JSON.writeValueAsBytes(body)));
    }

    private String call(String method, String path) throws IOException, InterruptedException {
        return call(method, path, BodyPublishers.noBody());
    }

    private String call(String method, String path, HttpRequest.BodyPublisher body)
            throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(url.resolve(path))
                .method(method, body)
                .timeout(Wait.PATIENCE)
                .build();
        HttpResponse<String> response;
        try {
            response = HTTP.send(request, BodyHandlers.ofString());
        } catch (IOException e) {
            throw jvm.failure("did not answer " + path + " (" + e + ")");
        }
        if (response.statusCode() / 100 != 2) {
            throw jvm.failure("answered " + path + " with " + response.statusCode() + " " + response.body());
        }
        return response.body();
    }
}
