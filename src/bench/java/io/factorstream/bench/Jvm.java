package io.factorstream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A Java process that a benchmark has started. Its standard error goes to a file, whose end a failure shows. */
final class Jvm implements AutoCloseable {
    static final String VECTOR_MODULE = "--add-modules=jdk.incubator.vector";

    private static final int LOG_LINES_SHOWN = 30;
    private static final long QUIET_MILLIS_IN_TWO_SECONDS = 300;

    private final String name;
    private final Path log;
    private final Process process;
    private final BlockingQueue<Optional<String>> lines = new LinkedBlockingQueue<>();
    private volatile boolean suspended;

    /** {@code command} starts Java, or is a script that becomes it. */
    Jvm(String name, List<String> command, Path log) throws IOException {
        this.name = name;
        this.log = log;
        ProcessBuilder builder = new ProcessBuilder(command).redirectError(log.toFile());
        // The caller's own settings could point the service at a real cluster.
        builder.environment().keySet().removeIf(key -> key.startsWith("FACTORSTREAM_"));
        builder.environment().remove("JAVA_OPTS");
        builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
        // As in the image.
        builder.environment().put("MALLOC_ARENA_MAX", "2");
        process = builder.start();
        Thread reader = new Thread(this::readOutput, name + "-output");
        reader.setDaemon(true);
        reader.start();
    }

    private void readOutput() {
        try {
            process.inputReader(UTF_8).lines().forEach(line -> lines.add(Optional.of(line)));
        } catch (UncheckedIOException e) {
            Report.note("the output of %s has ended: %s", name, e);
        } finally {
            lines.add(Optional.empty());
        }
    }

    /** The rest of the next line of output that starts so. */
    String await(String prefix) throws IOException, InterruptedException {
        while (true) {
            String line = nextLine().orElse(null);
            if (line == null) {
                throw failure("ended without printing '" + prefix + "'");
            }
            if (line.startsWith(prefix)) {
                return line.substring(prefix.length()).strip();
            }
        }
    }

    /** All further output, once the process has ended well. */
    List<String> awaitEnd() throws IOException, InterruptedException {
        List<String> output = new ArrayList<>();
        for (Optional<String> line = nextLine(); line.isPresent(); line = nextLine()) {
            output.add(line.get());
        }
        if (process.waitFor() != 0) {
            throw failure("exited with " + process.exitValue());
        }
        return output;
    }

    private Optional<String> nextLine() throws IOException, InterruptedException {
        Optional<String> line = lines.poll(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        if (line == null) {
            throw failure("has gone silent");
        }
        return line;
    }

    void requireAlive() throws IOException {
        if (!process.isAlive()) {
            throw failure("exited with " + process.exitValue());
        }
    }

    /** The first line of the log that holds this text, from the text on. */
    String logged(String text) throws IOException {
        for (String line : Files.readAllLines(log, UTF_8)) {
            if (line.contains(text)) {
                return line.substring(line.indexOf(text));
            }
        }
        throw failure("has not logged '" + text + "'");
    }

    IOException failure(String what) throws IOException {
        List<String> all = Files.readAllLines(log, UTF_8);
        List<String> last = all.subList(Math.max(0, all.size() - LOG_LINES_SHOWN), all.size());
        return new IOException(name + " " + what + ". Its log ends:\n" + String.join("\n", last));
    }

    /** Forces a full collection in a {@link Child}, and returns the bytes that survive it. */
    long liveHeap() throws IOException, InterruptedException {
        process.getOutputStream().write('\n');
        process.getOutputStream().flush();
        return Long.parseLong(await(Child.LIVE_HEAP));
    }

    /** The most resident bytes so far. Linux only. */
    long peakResident() throws IOException {
        return Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "status")).stream()
                .filter(line -> line.startsWith("VmHWM:"))
                .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
                .sum();
    }

    /** Gives what a start leaves to do in the background half a minute: compiling, compacting and filling caches. */
    void awaitQuiet() throws Exception {
        long start = System.nanoTime();
        Wait.until("the process to fall quiet", 0, () -> {
            Duration before = cpuTime();
            TimeUnit.SECONDS.sleep(2);
            return cpuTime().minus(before).toMillis() < QUIET_MILLIS_IN_TWO_SECONDS || Report.secondsSince(start) > 30;
        });
    }

    Duration cpuTime() {
        return process.info().totalCpuDuration().orElseThrow();
    }

    /** Freezes the process, so that its background work takes nothing from the other side's turn. */
    void suspend() throws IOException, InterruptedException {
        suspended = true;
        signal("STOP");
    }

    void resume() throws IOException, InterruptedException {
        signal("CONT");
        suspended = false;
    }

    private void signal(String signal) throws IOException, InterruptedException {
        requireAlive();
        if (new ProcessBuilder("bash", "-c", "kill -" + signal + " " + process.pid())
                        .start()
                        .waitFor()
                != 0) {
            throw failure("did not take SIG" + signal);
        }
    }

    /** Asks first, so that a flight recording gets written. */
    @Override
    public void close() {
        try {
            if (suspended && process.isAlive()) {
                resume();
            }
            process.toHandle().destroy();
            process.waitFor(20, TimeUnit.SECONDS);
        } catch (IOException e) {
            Report.note("%s did not stop when asked: %s", name, e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            process.destroyForcibly().onExit().join();
        }
    }
}
