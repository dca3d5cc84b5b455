package io.factorstream.wire;

import static io.factorstream.wire.RecordCodec.toJson;
import static io.factorstream.wire.Samples.assertRefused;
import static io.factorstream.wire.Samples.avro;
import static io.factorstream.wire.Samples.json;
import static io.factorstream.wire.Samples.schema;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.avro.ItemEvent;
import io.factorstream.avro.RatingEvent;
import io.factorstream.avro.UserEvent;
import io.factorstream.model.Attributes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.util.ClassSecurityValidator;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import org.junit.jupiter.api.Test;

class RecordCodecTest {
    private static final byte[] NO_HEADER = {};

    private final RecordCodec codec = new RecordCodec(WireFormat.JSON, null);

    @Test
    void jsonHasNoUnionWrappers() {
        byte[] value = codec.encode("t", new ItemEvent("i", Map.of("tags", List.of("a")), false, null));
        assertThat(value)
                .isEqualTo(json("{'itemId':'i','attributes':{'tags':['a']},'withdrawn':false,'timestamp':null}"));
    }

    @Test
    void aUnionOfRecordsIsToldApartByATypeField() throws IOException {
        Schema union = schema("""
                ['null', {'type':'record','name':'Chunk','fields':[{'name':'n','type':'int'}]},
                         {'type':'record','name':'Done','fields':[{'name':'n','type':'long'}]}]""");
        Object done =
                new GenericRecordBuilder(union.getTypes().get(2)).set("n", 3L).build();
        byte[] datum = avro(NO_HEADER, union, done);
        assertThat(toJson(union, datum)).isEqualTo(json("{'type':'Done','n':3}"));
        assertThat(toAvro(union, json("{'n':3,'type':'Done'}"))).isEqualTo(datum);
        assertRefused(() -> toAvro(union, json("{'type':'Other','n':3}")), "invalid_field", "record");
    }

    @Test
    void everyFloatAndDoubleComesBackFromJsonBitForBit() throws IOException {
        Random random = new Random(1);
        List<Float> floats = new ArrayList<>(List.of(-0f, Float.NaN, Float.NEGATIVE_INFINITY, 7.038531e-26f));
        List<Double> doubles = new ArrayList<>(List.of(-0d, Double.NaN, Double.POSITIVE_INFINITY, Double.MIN_VALUE));
        while (floats.size() < 20_000) {
            floats.add(Float.intBitsToFloat(random.nextInt(0x7f800000)));
            doubles.add(Double.longBitsToDouble(random.nextLong(0x7ff0000000000000L)));
        }
        for (var numbers : Map.of("float", floats, "double", doubles).entrySet()) {
            Schema array = schema("{'type':'array','items':'" + numbers.getKey() + "'}");
            byte[] datum = avro(NO_HEADER, array, numbers.getValue());
            assertThat(toAvro(array, toJson(array, datum))).isEqualTo(datum);
        }
    }

    @Test
    void jsonPicksTheClosestCandidateAndFillsInDefaults() {
        List<Schema> candidates =
                List.of(RatingEvent.getClassSchema(), UserEvent.getClassSchema(), ItemEvent.getClassSchema());
        assertThat(codec.decode(json("{'itemId':'i','withdrawn':true,'later':1}"), candidates))
                .isEqualTo(new ItemEvent("i", null, true, null));
        assertRefused(() -> codec.decode(json("{}"), UserEvent.class), "missing_field", "attributes");
    }

    @Test
    void anOlderWriterSchemaIsFoundByItsFingerprintAndResolved() throws IOException {
        Schema older = schema("""
                {'type':'record','name':'io.factorstream.avro.ItemEvent','fields':[
                 {'name':'dropped','type':'int'},{'name':'itemId','type':'string'}]}""");
        Object datum = new GenericRecordBuilder(older)
                .set("dropped", 1)
                .set("itemId", "i")
                .build();
        byte[] value = avro(WireFormat.singleObjectHeader(AvroSchemas.fingerprint(older)), older, datum);
        assertRefused(() -> codec.decode(value, ItemEvent.class), "unknown_schema", "record");
        assertThat(codec.decode(value, List.of(ItemEvent.getClassSchema(), older)))
                .isEqualTo(new ItemEvent("i", null, false, null));
    }

    @Test
    void avrosOwnDecoderReadsTheSingleObjectEncoding() throws IOException {
        UserEvent record = new UserEvent("u", AvroAttributes.toAvro(Samples.ATTRIBUTES), 1L);
        UserEvent read = UserEvent.getDecoder().decode(new RecordCodec(WireFormat.AVRO, null).encode("t", record));
        assertThat(AvroAttributes.fromAvro(read.getAttributes())).isEqualTo(Samples.ATTRIBUTES);
    }

    @Test
    void storedAttributesAreThePlainEncodingOfTheAvroMap() throws IOException {
        Schema map = UserEvent.getClassSchema().getField("attributes").schema();
        for (Attributes attributes : List.of(Attributes.NONE, Samples.ATTRIBUTES)) {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            AvroAttributes.writeAttributes(attributes, EncoderFactory.get().directBinaryEncoder(out, null));
            assertThat(out.toByteArray()).isEqualTo(avro(NO_HEADER, map, attributes.asMap()));
            assertThat(AvroAttributes.readAttributes(DecoderFactory.get().binaryDecoder(out.toByteArray(), null)))
                    .isEqualTo(attributes);
        }
    }

    @Test
    void theGeneratedClassesAreTrustedBesideTheApplicationsOwn() {
        var before = ClassSecurityValidator.getGlobal();
        try {
            ClassSecurityValidator.setGlobal(type -> type == UUID.class);
            AvroSchemas.trustGeneratedClasses();
            assertThat(List.<Class<?>>of(UUID.class, RatingEvent.class, ProcessBuilder.class))
                    .map(ClassSecurityValidator.getGlobal()::isTrusted)
                    .containsExactly(true, true, false);
        } finally {
            ClassSecurityValidator.setGlobal(before);
        }
    }

    @Test
    void anIdsPartitionIsTheJavaProducers() {
        for (int i = 0; i < 200; i++) {
            String id = "é🎬" + i;
            assertThat(Topics.partitionOf(id, 1 + i % 13))
                    .isEqualTo(BuiltInPartitioner.partitionForKey(id.getBytes(UTF_8), 1 + i % 13));
        }
    }

    private static byte[] toAvro(Schema schema, byte[] json) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        JsonToAvro.copy(
                schema,
                new JsonInput(Limits.DEFAULT).parse(json),
                "record",
                EncoderFactory.get().directBinaryEncoder(out, null));
        return out.toByteArray();
    }
}
