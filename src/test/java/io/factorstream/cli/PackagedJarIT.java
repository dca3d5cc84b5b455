package io.factorstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.factorstream.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackagedJarIT {
    private static final Path JAR = Path.of("target/factorstream.jar").toAbsolutePath();

    @TempDir
    Path folder;

    @BeforeEach
    void requireJar() {
        assumeFalse(Boolean.getBoolean("shade.skip"), "Skipped: the runnable jar was not built");
    }

    @Test
    void itIsTheOnlyJarInTargetAndKeepsWhatMicronautScansFor() throws IOException {
        try (Stream<Path> files = Files.list(JAR.getParent())) {
            assertThat(files.filter(file -> file.toString().endsWith(".jar"))).containsExactly(JAR);
        }
        try (ZipFile jar = new ZipFile(JAR.toFile())) {
            String beans = "META-INF/micronaut/io.micronaut.inject.BeanDefinitionReference/";
            assertThat(jar.getEntry(beans)).isNotNull();
            assertThat(jar.stream()).anyMatch(entry -> entry.getName().matches(beans + ".*netty.*"));
            assertThat(jar.getEntry("logback.xml")).isNull();
        }
    }

    @Test
    void anOfflineCommandLoadsNeitherMicronautNorKafka() throws IOException {
        Programs.Result result =
                Programs.run(java("-Xlog:class+load:file=classes.txt", "simulate --users 5 --items 5 --ratings 9"));
        assertThat(result.exitCode()).as(result.err()).isZero();
        assertThat(Files.readAllLines(folder.resolve("classes.txt")))
                .anyMatch(line -> line.contains(" io.factorstream.cli.SimulateCommand "))
                .noneMatch(line -> line.matches(".*\\] (io\\.micronaut|org\\.apache\\.kafka|kafka)\\..*"));
    }

    @Test
    void itFitsOnTheVectorApiWithoutAFlagOrAWarning() throws IOException {
        Files.writeString(
                folder.resolve("r.csv"),
                Invocation.of("simulate", "--users=20", "--items=20").out());

        Programs.Result result =
                Programs.run(java("-Xlog:class+load:file=classes.txt", "fit --ratings r.csv --rank 2"));

        assertThat(result.exitCode()).as(result.err()).isZero();
        assertThat(result.err()).doesNotContainIgnoringCase("incubator");
        assertThat(Files.readString(folder.resolve("classes.txt")))
                .contains(" jdk.incubator.vector.VectorSpecies ", ".VectorKernels ");
    }

    @Test
    void aClosedPipeEndsACommandQuietly() throws Exception {
        Path err = folder.resolve("err.txt");
        Process process = java("-Xmx256m", "simulate --users 2000 --items 2000 --ratings 100000")
                .redirectError(err.toFile())
                .start();
        try {
            assertThat(process.inputReader().readLine()).isNotEmpty();
            process.inputReader().close();
            assertThat(process.waitFor(1, TimeUnit.MINUTES)).isTrue();
            assertThat(process.exitValue()).isZero();
            assertThat(Files.readString(err)).doesNotContainIgnoringCase("pipe").doesNotContain("Exception");
        } finally {
            process.destroyForcibly();
        }
    }

    @Test
    void messagesAreUtf8WhateverTheDefaultCharset() throws IOException {
        Files.writeString(folder.resolve("a.yaml"), "café: 1");
        Programs.Result result = Programs.run(java("-Dfile.encoding=US-ASCII", "load --config a.yaml"));
        assertThat(result.exitCode()).isEqualTo(2);
        assertThat(result.err()).contains("unknown setting 'café'").hasLineCount(1);
    }

    private ProcessBuilder java(String option, String args) {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        ProcessBuilder builder = new ProcessBuilder(java, option, "-jar", JAR.toString()).directory(folder.toFile());
        builder.command().addAll(List.of(args.split(" ")));
        builder.environment().remove("JAVA_TOOL_OPTIONS");
        return builder;
    }
}
