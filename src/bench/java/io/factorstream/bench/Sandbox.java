package io.factorstream.bench;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.apache.kafka.common.utils.Utils;

/** A run's folder and processes. Both go when it ends, also by a failure, Ctrl-C or SIGTERM. */
final class Sandbox implements AutoCloseable {
    /** The build's output folder, which {@code bin/benchmark} names. */
    static final Path TARGET = Path.of(System.getProperty("bench.target", "target"));

    private final Path folder;
    private final Deque<Jvm> processes = new ArrayDeque<>();

    Sandbox() throws IOException {
        folder = Files.createTempDirectory("factorstream-bench-");
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    Path path(String name) {
        return folder.resolve(name);
    }

    /** Runs a class of this class path under {@link Child}. */
    Jvm start(String name, List<String> flags, Class<?> main, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(flags);
        command.add("-Dlogback.configurationFile=io/factorstream/cli/logging.xml");
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Child.class.getName(), main.getName()));
        command.addAll(arguments);
        return start(name, command);
    }

    Jvm start(String name, List<String> arguments) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(List.of(java, Jvm.VECTOR_MODULE, "-Djava.io.tmpdir=" + folder));
        command.addAll(arguments);
        return launch(name, command);
    }

    synchronized Jvm launch(String name, List<String> command) throws IOException {
        Jvm jvm = new Jvm(name, command, path(name + ".log"));
        processes.push(jvm);
        return jvm;
    }

    /** The size of the files under a folder that a process is still writing to. */
    static long bytesUnder(File file) {
        File[] children = file.listFiles();
        return children == null
                ? file.length()
                : Arrays.stream(children).mapToLong(Sandbox::bytesUnder).sum();
    }

    synchronized void stopProcesses() {
        while (!processes.isEmpty()) {
            processes.pop().close();
        }
    }

    static void delete(Path folder) {
        try {
            Utils.delete(folder.toFile());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public synchronized void close() {
        stopProcesses();
        delete(folder);
    }
}
