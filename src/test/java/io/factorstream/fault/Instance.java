package io.factorstream.fault;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.factorstream.release.Build;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** One {@code serve} process, which keeps its name, port and folder through restarts. */
final class Instance extends Child {
    static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(2))
            .build();

    private static final String PACE =
            System.getProperty("pace", "--session-timeout 3s --commit-interval 100ms -X transaction.timeout.ms=4000");

    private final int port = freePort();
    private final Machines machines;
    private final String servers;

    Instance(String name, Machines machines, String servers) {
        super(name);
        this.machines = machines;
        this.servers = servers;
    }

    void start() throws IOException {
        start(Build.today());
    }

    void start(Build build) throws IOException {
        String options = String.join(
                " ",
                "serve --bootstrap-servers " + servers,
                "--port " + port + " --instance-id " + name + " --partitions " + Cluster.PARTITIONS,
                PACE.strip().replaceAll("\\s+", " "),
                "--store-memory 64m --sweep-interval off --rank 3 --max-iterations 2 --tolerance 0 --data-dir");
        ProcessBuilder serve = build.command((Object[]) options.split(" "));
        serve.command().add(machines.dataOf(name).toString());
        serve.command().addAll(serve.command().indexOf("-cp"), SMALL_JVM);
        launch(machines.on(name, serve));
    }

    void awaitReady() {
        Cluster.until(
                name + " is ready",
                () -> !isAlive()
                        || send("GET", "/health/readiness", Duration.ofSeconds(5))
                                        .statusCode()
                                == 200);
        if (!isAlive()) {
            throw new AssertionError(name + " has ended with code " + exitCode());
        }
    }

    HttpResponse<String> send(String method, String path, Duration patience) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .method(method, HttpRequest.BodyPublishers.noBody())
                .timeout(patience)
                .build();
        return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
    }

    JsonNode get(String path) throws IOException, InterruptedException {
        HttpResponse<String> response = send("GET", path, Duration.ofSeconds(10));
        if (response.statusCode() != 200) {
            throw new IOException(path + " gave " + response.body());
        }
        return JSON.readTree(response.body());
    }

    void sweep() {
        Cluster.until(
                "a sweep to complete",
                () -> send("POST", "/v1/sweeps?wait=true", Cluster.PATIENCE).statusCode() == 200);
    }
}
