package io.factorstream.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.Programs;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** A process that can be started again and again, with one log in target/fault-logs. */
class Child {
    static final Path LOGS = Path.of("target", "fault-logs");
    static final List<String> SMALL_JVM = List.of(
            "-Xmx400m",
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:-BytecodeVerificationRemote");

    final String name;
    private volatile Process process;

    Child(String name) {
        this.name = name;
    }

    /** Below the ports that the system hands out, one of which another program could take while this one is down. */
    static int freePort() {
        while (true) {
            try (ServerSocket socket = new ServerSocket(
                    ThreadLocalRandom.current().nextInt(10_000, 32_000), 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (IOException taken) {
                // Try another.
            }
        }
    }

    final void launch(ProcessBuilder builder) throws IOException {
        process = builder.redirectErrorStream(true)
                .redirectOutput(Redirect.appendTo(logFile().toFile()))
                .start();
    }

    private Path logFile() {
        return LOGS.resolve(name + ".log");
    }

    final String log() throws IOException {
        return Files.readString(logFile(), StandardCharsets.ISO_8859_1);
    }

    final void kill() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    /** Sends SIGTERM, and waits for the end. */
    final void stop() {
        process.destroy();
        exitCode();
    }

    final int exitCode() {
        Cluster.until("the end of " + name, () -> !process.isAlive());
        return process.exitValue();
    }

    final void signal(String signal) {
        assertThat(Programs.run(new ProcessBuilder("sh", "-c", "kill -" + signal + " " + process.pid()))
                        .exitCode())
                .isZero();
    }

    final boolean isAlive() {
        return process.isAlive();
    }
}
