package io.factorstream.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.Programs;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** A release or today's code: its checkout, and a class path that starts with its own classes. */
public record Build(Path sources, List<Path> classPath) {
    private static final String MAIN = "io.factorstream.cli.Main";

    static Build released(Path folder) {
        return new Build(folder, List.of(folder.resolve(BuildCache.JAR)));
    }

    public static Build today() {
        List<Path> classPath = new ArrayList<>(List.of(Path.of("target/classes").toAbsolutePath()));
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> entry.endsWith(".jar"))
                .forEach(jar -> classPath.add(Path.of(jar).toAbsolutePath()));
        return new Build(Path.of("").toAbsolutePath(), classPath);
    }

    /** A JVM on this build's class path, without the caller's own FactorStream settings. */
    ProcessBuilder java(String mainClassOrSource, Object... arguments) {
        ProcessBuilder process = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx768m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dlogback.configurationFile=io/factorstream/cli/logging.xml",
                "-cp",
                classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator)),
                mainClassOrSource);
        Arrays.stream(arguments).map(Object::toString).forEach(process.command()::add);
        process.environment().keySet().removeIf(name -> name.startsWith("FACTORSTREAM_"));
        return process;
    }

    public ProcessBuilder command(Object... arguments) {
        return java(MAIN, arguments);
    }

    /** The standard output of a command that must succeed. */
    String run(Object... arguments) {
        Programs.Result result = Programs.run(command(arguments));
        assertThat(result.exitCode())
                .as("the exit code of %s: %s", Arrays.toString(arguments), result.err())
                .isZero();
        return result.out();
    }
}
