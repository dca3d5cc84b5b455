package io.factorstream;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs other programs from tests, and skips a test whose program is not installed. */
public final class Programs {
    /** Debian's interpreter, the one that sees Debian's Python packages. */
    public static final String PYTHON = "/usr/bin/python3";

    public record Result(int exitCode, String out, String err) {}

    private Programs() {}

    /** A command for a fresh JVM on the tests' class path. */
    public static List<String> java(List<String> jvmOptions, Class<?> main, String... args) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.add("-Dlogback.configurationFile=io/factorstream/cli/logging.xml");
        command.addAll(jvmOptions);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        command.addAll(List.of(args));
        return command;
    }

    /** Skips the calling test unless the command succeeds. */
    public static void assumeWorks(String debianPackage, String... command) {
        boolean works;
        try {
            works = run(new ProcessBuilder(command)).exitCode() == 0;
        } catch (UncheckedIOException e) {
            works = false;
        }
        String message = "Skipped: install " + debianPackage;
        if (!works) {
            System.err.println(message);
        }
        assumeTrue(works, message);
    }

    /** Runs to the end, or kills the process and fails after two minutes. */
    public static Result run(ProcessBuilder builder) {
        try {
            Path out = Files.createTempFile("factorstream", ".out");
            Path err = Files.createTempFile("factorstream", ".err");
            try {
                Process process = builder.redirectOutput(out.toFile())
                        .redirectError(err.toFile())
                        .start();
                process.getOutputStream().close();
                if (!process.waitFor(2, TimeUnit.MINUTES)) {
                    process.descendants().forEach(ProcessHandle::destroyForcibly);
                    process.destroyForcibly();
                    throw new AssertionError(builder.command().get(0) + " did not end: " + Files.readString(err));
                }
                return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
            } finally {
                Files.delete(out);
                Files.delete(err);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }
}
