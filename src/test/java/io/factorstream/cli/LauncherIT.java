package io.factorstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs bin/factorstream in a made-up checkout, with scripts in place of Maven and Java. */
class LauncherIT {
    @TempDir
    Path folder;

    private Path checkout;

    @BeforeEach
    void layOut() throws IOException {
        Programs.assumeWorks("bash", "bash", "-c", "true");
        checkout = folder.toRealPath().resolve("my checkout");
        script(checkout.resolve("bin/factorstream"), Files.readString(Path.of("bin/factorstream")));
        Files.createDirectories(checkout.resolve("src/main"));
        Files.createSymbolicLink(folder.resolve("link"), Path.of("my checkout/bin/factorstream"));
        script(folder.resolve("jdk/bin/java"), "#!/bin/sh\nprintf '%s|' \"$PPID\" \"$(pwd -P)\" \"$@\"; exit 7");
        maven("echo compiling; touch target/factorstream.jar");
    }

    @Test
    void itBuildsOnceAndThenBecomesJavaInTheCallersDirectory() throws IOException {
        Programs.Result first = launch();
        assertThat(first.err()).contains("compiling");
        assertThat(first.exitCode()).isEqualTo(7);
        assertThat(first.out())
                .startsWith(ProcessHandle.current().pid() + "|" + folder.toRealPath() + "|")
                .endsWith("|-Xmx1g|*|-jar|" + checkout + "/target/factorstream.jar|fit|two words|");
        assertThat(launch().err()).isEmpty();

        Files.setLastModifiedTime(checkout.resolve("target/factorstream.jar"), FileTime.from(Instant.EPOCH));
        assertThat(launch().err()).contains("compiling");
    }

    @Test
    void anOfflineCommandGetsTheThroughputCollectorUnlessTheUserChoosesOne() {
        assertThat(launch().out()).contains("|-XX:+UseParallelGC|");
        assertThat(launch("fit", "-XX:+UseSerialGC").out()).doesNotContain("UseParallelGC");
        assertThat(launch("serve", "").out()).contains("|serve|").doesNotContain("UseParallelGC");
    }

    @Test
    void theJarOfAFailedBuildIsNeverRun() throws IOException {
        maven("touch target/factorstream.jar; exit 1");
        for (int attempt = 0; attempt < 2; attempt++) {
            Programs.Result result = launch();
            assertThat(result.err()).contains("the build failed");
            assertThat(result.exitCode()).isEqualTo(2);
            assertThat(result.out()).isEmpty();
        }
    }

    private Programs.Result launch() {
        return launch("fit", "-Xmx1g *");
    }

    private Programs.Result launch(String command, String javaOptions) {
        ProcessBuilder launcher = new ProcessBuilder("./link", command, "two words").directory(folder.toFile());
        launcher.environment().put("JAVA_HOME", folder.resolve("jdk").toString());
        launcher.environment().put("JAVA_OPTS", javaOptions);
        launcher.environment().merge("PATH", folder.resolve("tools").toString(), (path, tools) -> tools + ":" + path);
        return Programs.run(launcher);
    }

    private void maven(String body) throws IOException {
        script(folder.resolve("tools/mvn"), "#!/bin/sh\n" + body);
    }

    private static void script(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.setPosixFilePermissions(Files.writeString(file, text), PosixFilePermissions.fromString("rwx------"));
    }
}
