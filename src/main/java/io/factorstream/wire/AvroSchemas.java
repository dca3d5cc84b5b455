package io.factorstream.wire;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.util.ClassSecurityValidator;
import org.apache.avro.util.ClassSecurityValidator.ClassSecurityPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The schemas that a single-object fingerprint can name. When a released schema changes, its old text goes into
 * {@code superseded-schemas.json}, so that records already in Kafka stay readable.
 */
public final class AvroSchemas {
    private static final String GENERATED_PACKAGE = "io.factorstream.avro.";
    private static final Map<Long, Schema> SUPERSEDED = readSuperseded();
    private static final Map<Schema, Long> FINGERPRINTS = new ConcurrentHashMap<>();

    private static @Nullable ClassSecurityPredicate installed;

    private AvroSchemas() {}

    /**
     * Lets Avro instantiate the generated classes, besides whatever the application already allows. The codecs call this
     * themselves; code that uses Avro's readers directly must call it first.
     */
    @SuppressWarnings("ReferenceEquality")
    public static synchronized void trustGeneratedClasses() {
        ClassSecurityPredicate current = ClassSecurityValidator.getGlobal();
        if (current != installed) {
            installed = ClassSecurityValidator.composite(
                    current, type -> type.getName().startsWith(GENERATED_PACKAGE));
            ClassSecurityValidator.setGlobal(installed);
        }
    }

    static long fingerprint(Schema schema) {
        return FINGERPRINTS.computeIfAbsent(schema, SchemaNormalization::parsingFingerprint64);
    }

    /** The schema that wrote a single-object record: one of the candidates, or a superseded one. */
    static Schema writerOf(byte[] value, List<Schema> candidates) {
        long fingerprint = WireFormat.fingerprint(value);
        for (Schema candidate : candidates) {
            if (fingerprint(candidate) == fingerprint) {
                return candidate;
            }
        }
        Schema superseded = SUPERSEDED.get(fingerprint);
        if (superseded == null) {
            throw unknown("has the Avro fingerprint " + HexFormat.of().formatHex(value, 2, WireFormat.AVRO.headerBytes)
                    + ", which is not that of " + names(candidates));
        }
        return superseded;
    }

    static String names(List<Schema> schemas) {
        return String.join(
                " or ", schemas.stream().map(Schema::getName).distinct().toList());
    }

    static InvalidEventException unknown(String problem) {
        return new InvalidEventException(InvalidEventException.UNKNOWN_SCHEMA, InvalidEventException.RECORD, problem);
    }

    private static Map<Long, Schema> readSuperseded() {
        try (InputStream in = AvroSchemas.class.getResourceAsStream("superseded-schemas.json")) {
            Map<Long, Schema> schemas = new HashMap<>();
            for (JsonNode text : new ObjectMapper().readTree(in)) {
                Schema schema = new Schema.Parser().parse(text.toString());
                schemas.put(SchemaNormalization.parsingFingerprint64(schema), schema);
            }
            return Map.copyOf(schemas);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
