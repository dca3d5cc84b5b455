package io.factorstream.client;

import static io.factorstream.client.ProducerExamplesIT.assumePython;
import static io.factorstream.client.ProducerExamplesIT.run;
import static io.factorstream.client.Recording.WORLD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.factorstream.DocExamples;
import io.factorstream.Programs;
import io.factorstream.SharedBroker;
import io.factorstream.StandInRegistry;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.stream.TestNode;
import io.factorstream.wire.SchemaRegistry;
import io.factorstream.wire.WireFormat;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs the examples of docs/how-to/read-from-kafka.md as they are printed, on what a service wrote in each format. */
class ConsumerExamplesIT {
    private static final String INHERITED_JARS =
            "(kafka-clients|avro|jackson-(core|databind|annotations)|ejml-(core|ddense)|fastutil-core|slf4j-api"
                    + "|commons-(compress|codec|io|lang3)|lz4-java|zstd-jni|snappy-java)-\\d.*\\.jar";
    private static final Map<WireFormat, Written> WRITTEN = new EnumMap<>(WireFormat.class);
    private static StandInRegistry registry;

    /** {@code prediction} is the service's own for the pair that the examples use. */
    private record Written(DocExamples examples, Prediction prediction) {
        PredictionClient.Builder client() {
            return PredictionClient.builder(SharedBroker.bootstrapServers())
                    .prefix(examples.topics().prefix());
        }

        List<String> top(int limit) throws Exception {
            try (PredictionClient client =
                    client().schemaRegistry(registry.url(), null).build()) {
                client.awaitCaughtUp(TestNode.PATIENCE);
                PredictedRating rating = client.predict("1", "2");
                assertIsPrinted(rating.mean() + " " + rating.stddev());
                return client.recommend("1", limit).stream()
                        .map(Recommendation::itemId)
                        .toList();
            }
        }

        void assertIsPrinted(String line) {
            assertThat(Stream.of(line.strip().split(" "))
                            .mapToDouble(Double::parseDouble)
                            .toArray())
                    .containsExactly(new double[] {prediction.mean(), prediction.stddev()}, within(1e-9));
        }
    }

    @BeforeAll
    static void write(@TempDir Path folder) {
        registry = new StandInRegistry();
        for (WireFormat format : WireFormat.values()) {
            TestNode.Options options = new TestNode.Options(folder.resolve(format.name()));
            options.format = format;
            options.registry = new SchemaRegistry(registry.url(), null);
            try (TestNode service = options.start()) {
                service.rate(WORLD.ratings(400));
                service.sweep();
                service.settle();
                DocExamples examples = new DocExamples("how-to/read-from-kafka.md", options.topics, registry.url());
                WRITTEN.put(format, new Written(examples, service.predict("1", "2")));
            }
        }
    }

    @AfterAll
    static void stopRegistry() {
        registry.close();
    }

    @ParameterizedTest
    @EnumSource
    void theClientReadsEveryFormat(WireFormat format) throws Exception {
        assertThat(WRITTEN.get(format).top(5)).hasSize(5);
    }

    @Test
    void theConfluentFormatWithoutARegistryStopsTheClientAndSaysWhy() {
        try (PredictionClient client =
                WRITTEN.get(WireFormat.CONFLUENT).client().build()) {
            assertThatThrownBy(() -> client.awaitCaughtUp(TestNode.PATIENCE))
                    .isInstanceOf(PredictionUnavailableException.class)
                    .hasMessageContaining("no schema registry is set");
        }
    }

    @Test
    void theJavaExampleRunsOnTheLibraryJarAndWhatABuildInherits(@TempDir Path folder) throws Exception {
        Written written = WRITTEN.get(WireFormat.AVRO);
        Path source = Files.writeString(
                folder.resolve("Predict.java"), written.examples().get("java", 0));
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> Path.of(entry).getFileName().toString().matches(INHERITED_JARS))
                .collect(Collectors.joining(File.pathSeparator, libraryJar() + File.pathSeparator, ""));
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> lines =
                run(java, "-cp", classPath, source.toString()).lines().toList();
        written.assertIsPrinted(lines.get(0));
        assertThat(lines.subList(1, lines.size())).isEqualTo(written.top(5));
    }

    @Test
    void theLibraryJarHoldsNothingThatWouldSwitchOnInAnApplication() throws IOException {
        try (ZipFile jar = new ZipFile(libraryJar().toFile())) {
            assertThat(jar.stream().filter(entry -> !entry.isDirectory()).map(ZipEntry::getName))
                    .contains("io/factorstream/client/PredictionClient.class")
                    .allMatch(
                            name -> name.matches(
                                    "META-INF/(MANIFEST.MF|maven/.*)"
                                            + "|io/factorstream/(avro|client|dataset|evaluation|inference|model|publication|simulation|wire)/.*"))
                    .noneMatch(name -> name.contains("$Definition") || name.contains("$Introspection"));
        }
    }

    private static Path libraryJar() throws IOException {
        Path folder = Path.of("target/library");
        assumeTrue(Files.isDirectory(folder), "Skipped: the library jar was not built");
        try (Stream<Path> jars = Files.list(folder)) {
            return jars.filter(jar -> !jar.toString().endsWith("-service.jar"))
                    .max(Path::compareTo)
                    .orElseThrow();
        }
    }

    @Test
    void pythonPredictsFromTheDefaultFormat() throws IOException {
        assumePython();
        Written written = WRITTEN.get(WireFormat.AVRO);
        written.assertIsPrinted(run(Programs.PYTHON, "-c", written.examples().get("python", 0)));
    }

    @Test
    void pythonReadsBothTopicsInTheConfluentFormat() throws Exception {
        assumePython();
        Written written = WRITTEN.get(WireFormat.CONFLUENT);
        assertThat(run(Programs.PYTHON, "-c", written.examples().get("python", 1))
                        .strip())
                .isEqualTo(String.join(" ", written.top(10)));

        String throughTheRegistry = "from confluent_kafka.avro import CachedSchemaRegistryClient, MessageSerializer\n"
                + "registry = MessageSerializer(CachedSchemaRegistryClient({'url': '" + registry.url() + "'}))\n"
                + written.examples()
                        .get("python", 0)
                        .replace(
                                "reader.read(avro.io.BinaryDecoder(io.BytesIO(value[10:])))",
                                "registry.decode_message(value)");
        written.assertIsPrinted(run(Programs.PYTHON, "-c", throughTheRegistry));
    }

    @Test
    void kcatShowsAUserAndTheVersions() throws Exception {
        Programs.assumeWorks("kcat", "kcat", "-V");
        Written written = WRITTEN.get(WireFormat.JSON);
        String line = run("sh", "-ec", written.examples().get("sh", 0));
        JsonNode user = new ObjectMapper().readTree(line.substring(line.indexOf('\t')));
        assertThat(user.get("top").findValuesAsText("itemId")).isEqualTo(written.top(10));
        assertThat(run("sh", "-ec", written.examples().get("sh", 1))).containsPattern("version/1/.+/complete \\d+");
    }
}
