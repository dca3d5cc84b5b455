package io.factorstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.factorstream.Programs;
import io.factorstream.http.Api;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A shell in a folder whose bin/factorstream runs this build, on free ports. Closing it ends what it started. */
final class Terminal implements AutoCloseable {
    private static final Pattern SERVING = Pattern.compile("Serving at http://(\\S+) with Kafka at (\\S+)");

    private final Path folder;
    private final Map<String, String> environment = new HashMap<>();
    private Process service;
    private String http;
    private String kafka;

    Terminal(Path folder, Map<String, String> environment) throws IOException {
        this.folder = folder;
        this.environment.putAll(environment);
        this.environment.putAll(Map.of("FACTORSTREAM_PORT", "0", "FACTORSTREAM_KAFKA_PORT", "0"));
        String java = Programs.java(List.of("-XX:TieredStopAtLevel=1"), Main.class).stream()
                .map(word -> "'" + word + "'")
                .collect(Collectors.joining(" "));
        Path launcher = Files.createDirectories(folder.resolve("bin")).resolve("factorstream");
        Files.writeString(launcher, "#!/bin/sh\nexec " + java + " \"$@\"\n");
        Files.setPosixFilePermissions(launcher, PosixFilePermissions.fromString("rwx------"));
    }

    /** Runs a command to its end. The usual addresses stand for those of the service that was last started. */
    Programs.Result run(String command) {
        String here = service == null
                ? command
                : command.replace("localhost:8080", http).replace("localhost:9092", kafka);
        Programs.Result result = Programs.run(shell(here));
        assertThat(result.exitCode()).as("%s: %s", command, result.err()).isZero();
        return result;
    }

    /** Starts a command that serves, and returns once its first screen is whole. */
    Api start(String command) throws IOException {
        service = shell("exec " + command)
                .redirectOutput(folder.resolve("out").toFile())
                .redirectError(folder.resolve("err").toFile())
                .start();
        await().atMost(Api.PATIENCE)
                .failFast(() -> assertThat(service.isAlive()).as(err()).isTrue())
                .until(() -> out().contains("Ctrl-C"));
        MatchResult addresses = SERVING.matcher(out()).results().findFirst().orElseThrow();
        http = addresses.group(1);
        kafka = addresses.group(2);
        return new Api("http://" + http);
    }

    void stop() throws InterruptedException {
        service.destroy();
        assertThat(service.waitFor(1, TimeUnit.MINUTES)).isTrue();
    }

    /** The service's standard output so far. */
    String out() throws IOException {
        return new String(Files.readAllBytes(folder.resolve("out")), UTF_8);
    }

    String err() throws IOException {
        return new String(Files.readAllBytes(folder.resolve("err")), UTF_8);
    }

    private ProcessBuilder shell(String command) {
        ProcessBuilder shell = new ProcessBuilder("sh", "-c", command).directory(folder.toFile());
        shell.environment().putAll(environment);
        shell.environment().remove("JAVA_TOOL_OPTIONS");
        return shell;
    }

    @Override
    public void close() {
        if (service != null) {
            service.destroyForcibly().onExit().join();
        }
    }
}
