package io.factorstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.factorstream.Programs;
import io.factorstream.http.Api;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** {@code serve} as a process of its own, with its output in files. Closing it kills it. */
public final class ServeProcess implements AutoCloseable {
    private static final Path JAR = Path.of("target/factorstream.jar").toAbsolutePath();
    private static final Pattern SERVING = Pattern.compile("Serving at (\\S+) with Kafka at (\\S+)\\R");

    public final Process process;

    private final Path out;
    private final Path err;

    /**
     * Starts in {@code folder}, which then holds its data, and returns at once. It runs the packaged jar, or the tests'
     * class path in a build that has not packaged the present classes.
     */
    public ServeProcess(Path folder, Map<String, String> environment, String... flags) {
        List<String> options = List.of("-Xmx768m", "-XX:TieredStopAtLevel=1");
        List<String> command = Programs.java(options, Main.class, "serve");
        try {
            if (jarIsCurrent()) {
                command = new ArrayList<>(command.subList(0, 1));
                command.addAll(options);
                command.addAll(List.of("-jar", JAR.toString(), "serve"));
            }
            command.addAll(List.of(flags));
            Files.createDirectories(folder);
            out = Files.createTempFile(folder, "serve", ".out");
            err = Files.createTempFile(folder, "serve", ".err");
            ProcessBuilder builder = new ProcessBuilder(command)
                    .directory(folder.toFile())
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile());
            builder.environment().putAll(environment);
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static boolean jarIsCurrent() throws IOException {
        long packaged = JAR.toFile().lastModified();
        try (Stream<Path> classes = Files.walk(Path.of("target/classes"))) {
            return classes.allMatch(file -> file.toFile().lastModified() <= packaged);
        }
    }

    /** Waits until it is ready. */
    public Api api() {
        return new Api(announcement().group(1));
    }

    public String bootstrapServers() {
        return announcement().group(2);
    }

    private Matcher announcement() {
        await("serve")
                .atMost(Api.PATIENCE)
                .pollInterval(Duration.ofMillis(20))
                .until(() -> !process.isAlive() || SERVING.matcher(read(out)).find());
        Matcher line = SERVING.matcher(read(out));
        assertThat(line.find()).as(this::log).isTrue();
        return line;
    }

    /** Its standard error so far. */
    public String log() {
        return read(err);
    }

    /** Sends a signal by name, such as STOP, CONT, TERM or KILL. */
    public void signal(String name) {
        Programs.Result sent = Programs.run(new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()));
        assertThat(sent.exitCode()).as(sent.err()).isZero();
    }

    public int exitCode() {
        await("the end of serve").atMost(Api.PATIENCE).until(() -> !process.isAlive());
        return process.exitValue();
    }

    private static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        process.destroyForcibly();
        exitCode();
    }
}
