package io.factorstream.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.Programs;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Utils;

/**
 * What stands in for each instance's machine: a folder, and if a fault needs them, a small disk and a clock of its own.
 * The disks are in a mount namespace that ends with the test, and need no privileges. The clocks are libfaketime's.
 */
final class Machines implements AutoCloseable {
    private final Path folder;
    private final Process mounts;
    private final String clockLibrary;

    Machines(Path folder, List<String> names, boolean smallDisks, boolean ownClocks) throws IOException {
        this.folder = folder;
        for (String name : names) {
            Files.createDirectories(dataOf(name));
            setClock(name, Duration.ZERO);
        }
        this.clockLibrary = ownClocks ? findClockLibrary() : null;
        this.mounts = smallDisks ? mount(names) : null;
    }

    private static String findClockLibrary() {
        Programs.assumeWorks("faketime", "faketime", "-f", "+0", "true");
        return Programs.run(new ProcessBuilder("faketime", "-m", "-f", "+0", "printenv", "LD_PRELOAD"))
                .out()
                .strip();
    }

    private Process mount(List<String> names) throws IOException {
        String script =
                "for each; do mount -t tmpfs -o size=128m tmpfs \"$each\" || exit; done; echo mounted; exec cat";
        ProcessBuilder keeper = new ProcessBuilder("unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh");
        names.forEach(name -> keeper.command().add(dataOf(name).toString()));
        Process started = keeper.redirectErrorStream(true).start();
        assertThat(started.inputReader().readLine()).isEqualTo("mounted");
        return started;
    }

    Path dataOf(String name) {
        return folder.resolve(name).toAbsolutePath();
    }

    /** The same folder, as this process sees it. */
    private Path fromOutside(String name) {
        return mounts == null ? dataOf(name) : Path.of("/proc/" + mounts.pid() + "/root" + dataOf(name));
    }

    private Path clockOf(String name) {
        return folder.resolve(name + ".clock");
    }

    ProcessBuilder on(String name, ProcessBuilder process) {
        if (mounts != null) {
            process.command()
                    .addAll(
                            0,
                            List.of(
                                    "nsenter",
                                    "--target=" + mounts.pid(),
                                    "--user",
                                    "--mount",
                                    "--preserve-credentials",
                                    "--wd"));
        }
        if (clockLibrary != null) {
            process.environment()
                    .putAll(Map.of(
                            "LD_PRELOAD", clockLibrary,
                            "FAKETIME_TIMESTAMP_FILE", clockOf(name).toString(),
                            "FAKETIME_CACHE_DURATION", "1",
                            "FAKETIME_DONT_FAKE_MONOTONIC", "1",
                            "FAKETIME_FORCE_MONOTONIC_FIX", "0",
                            "NO_FAKE_STAT", "1"));
        }
        return process;
    }

    /** A running instance sees it within a second. */
    void setClock(String name, Duration error) throws IOException {
        Path next = Files.writeString(folder.resolve("next.clock"), "%+d%n".formatted(error.toSeconds()));
        Files.move(next, clockOf(name), StandardCopyOption.ATOMIC_MOVE);
    }

    void fillDisk(String name) throws IOException {
        assertThat(mounts).as("a small disk").isNotNull();
        byte[] block = new byte[1 << 20];
        try (OutputStream ballast = Files.newOutputStream(fromOutside(name).resolve("ballast"))) {
            while (true) {
                ballast.write(block);
            }
        } catch (IOException full) {
            assertThat(full).hasMessageContaining("No space left");
        }
    }

    void freeDisk(String name) throws IOException {
        Files.delete(fromOutside(name).resolve("ballast"));
    }

    void deleteState(String name) throws IOException {
        Utils.delete(fromOutside(name).resolve("state").toFile());
    }

    @Override
    public void close() {
        if (mounts != null) {
            mounts.destroyForcibly();
        }
    }
}
