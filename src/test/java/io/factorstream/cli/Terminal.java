package io.factorstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.Programs;
import io.factorstream.http.Api;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A shell in a folder whose bin/factorstream runs the program given. Closing it ends what it started. */
final class Terminal implements AutoCloseable {
    static final String NOISE = "WARN|INFO|ERROR|Exception|factorstream: ";

    private static final Pattern SERVING = Pattern.compile("Serving at http://(\\S+) with Kafka at (\\S+)");

    private final Path folder;
    private final Map<String, String> environment;
    private Process service;
    private String http;
    private String kafka;

    Terminal(Path folder, List<String> program, Map<String, String> environment) throws IOException {
        Programs.assumeWorks("curl", "curl", "--version");
        this.folder = folder;
        this.environment = environment;
        String java = program.stream().map(word -> "'" + word + "'").collect(Collectors.joining(" "));
        Path launcher = Files.createDirectories(folder.resolve("bin")).resolve("factorstream");
        Files.writeString(launcher, "#!/bin/sh\nexec " + java + " \"$@\"\n");
        Files.setPosixFilePermissions(launcher, PosixFilePermissions.fromString("rwx------"));
    }

    /** The commands in a page's shell blocks under a heading, without comments. An indented line continues the one before. */
    static Deque<String> commands(String page, String heading) throws IOException {
        String text = Files.readString(Path.of(page));
        String section = text.substring(text.indexOf(heading)).split("\n## ", 2)[0];
        return Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL)
                .matcher(section)
                .results()
                .flatMap(block -> Stream.of(block.group(1).split("\n(?!\\s)")))
                .map(command -> command.replaceFirst(" +# .*", "").strip())
                .collect(Collectors.toCollection(ArrayDeque::new));
    }

    JsonNode json(String command) throws IOException {
        JsonNode answer = Api.JSON.readTree(run(command).out());
        assertThat(answer.has("detail")).as("%s: %s", command, answer).isFalse();
        return answer;
    }

    /** Types the requests that the service's first screen suggests, and returns the last answer. */
    JsonNode trySuggestions() throws IOException {
        List<String> suggested = Pattern.compile("curl .*")
                .matcher(out())
                .results()
                .map(MatchResult::group)
                .toList();
        assertThat(suggested).hasSize(2);
        json(suggested.get(0));
        return json(suggested.get(1));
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
