package io.factorstream.wire;

import static org.apache.avro.SchemaNormalization.parsingFingerprint64;
import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.StandInRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.RandomData;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds every file under schemas/ to the copies of what each release published. */
class SchemaFilesTest {
    private static final Path CURRENT = Path.of("schemas");
    private static final Path RELEASED = Path.of("src/test/resources/released-schemas");

    static List<Path> current() throws IOException {
        return schemaFiles(CURRENT);
    }

    static List<Path> released() throws IOException {
        return schemaFiles(RELEASED);
    }

    @ParameterizedTest
    @MethodSource("current")
    void aSchemaParsesOnItsOwnAndHasAFixture(Path file) throws IOException {
        List<Long> fixtures = new ArrayList<>();
        for (Path fixture : released()) {
            fixtures.add(parsingFingerprint64(parse(fixture)));
        }
        assertThat(fixtures)
                .withFailMessage("copy %s into the coming release's folder under %s", file, RELEASED)
                .contains(parsingFingerprint64(parse(file)));
    }

    @ParameterizedTest
    @MethodSource("released")
    void aReleasedSchemaAndTodaysCanReadEachOther(Path fixture) throws IOException {
        Schema old = parse(fixture);
        Schema today = todays(old);
        assertThat(incompatibilities(today, old)).isEmpty();
        assertThat(incompatibilities(old, today)).isEmpty();
    }

    /** After a change to a schema, this fails until the old text is in superseded-schemas.json. */
    @ParameterizedTest
    @MethodSource("released")
    void recordsOfAReleasedSchemaAreReadAndSurviveEveryFormat(Path fixture) throws IOException {
        Schema old = parse(fixture);
        try (StandInRegistry standIn = new StandInRegistry()) {
            SchemaRegistry registry = new SchemaRegistry(standIn.url(), null);
            RecordCodec reader = new RecordCodec(WireFormat.JSON, registry);
            List<Schema> candidates = List.of(generated(old));
            List<RecordCodec> writers = Stream.of(WireFormat.values())
                    .map(format -> new RecordCodec(format, registry))
                    .toList();
            for (Object datum : new RandomData(old, 50, 1)) {
                byte[] value = Samples.avro(WireFormat.singleObjectHeader(parsingFingerprint64(old)), old, datum);
                SpecificRecord record = reader.decode(value, candidates);
                for (RecordCodec writer : writers) {
                    assertThat(reader.decode(writer.encode("t", record), candidates))
                            .isEqualTo(record);
                }
            }
        }
    }

    private static Schema generated(Schema schema) {
        return SpecificData.get().getSchema(SpecificData.get().getClass(schema));
    }

    private static Schema todays(Schema old) throws IOException {
        for (Path file : current()) {
            if (parse(file).getFullName().equals(old.getFullName())) {
                return parse(file);
            }
        }
        throw new AssertionError(old.getFullName() + " was released and is no longer under " + CURRENT);
    }

    private static List<?> incompatibilities(Schema reader, Schema writer) {
        return SchemaCompatibility.checkReaderWriterCompatibility(reader, writer)
                .getResult()
                .getIncompatibilities();
    }

    private static Schema parse(Path file) throws IOException {
        return new Schema.Parser().parse(file.toFile());
    }

    private static List<Path> schemaFiles(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().endsWith(".avsc"))
                    .sorted()
                    .toList();
        }
    }
}
