package io.factorstream.wire;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.Encoder;

/** The inverse of {@link AvroToJson}. Unknown fields are ignored and absent ones take their defaults. */
final class JsonToAvro {
    private static final Set<String> NON_FINITE = Set.of("NaN", "Infinity", "-Infinity");

    private JsonToAvro() {}

    static void copy(Schema schema, JsonNode value, String field, Encoder out) throws IOException {
        if (!fits(schema, value)) {
            throw mismatch(schema, field);
        }
        switch (schema.getType()) {
            case RECORD -> record(schema, value, out);
            case ARRAY -> {
                out.writeArrayStart();
                out.setItemCount(value.size());
                for (JsonNode entry : value) {
                    out.startItem();
                    copy(schema.getElementType(), entry, field, out);
                }
                out.writeArrayEnd();
            }
            case MAP -> {
                out.writeMapStart();
                out.setItemCount(value.size());
                for (Map.Entry<String, JsonNode> entry : value.properties()) {
                    out.startItem();
                    out.writeString(entry.getKey());
                    copy(schema.getValueType(), entry.getValue(), field, out);
                }
                out.writeMapEnd();
            }
            case UNION -> {
                int branch = branch(schema, value, field);
                out.writeIndex(branch);
                copy(schema.getTypes().get(branch), value, field, out);
            }
            case ENUM -> out.writeEnum(schema.getEnumOrdinal(value.textValue()));
            case STRING -> out.writeString(value.textValue());
            case BYTES -> out.writeBytes(value.binaryValue());
            case FIXED -> out.writeFixed(value.binaryValue());
            case INT -> out.writeInt(value.intValue());
            case LONG -> out.writeLong(value.longValue());
            case FLOAT -> out.writeFloat((float) number(value));
            case DOUBLE -> out.writeDouble(number(value));
            case BOOLEAN -> out.writeBoolean(value.booleanValue());
            case NULL -> out.writeNull();
        }
    }

    private static void record(Schema schema, JsonNode object, Encoder out) throws IOException {
        for (Schema.Field field : schema.getFields()) {
            JsonNode value = object.get(field.name());
            if (value != null) {
                copy(field.schema(), value, field.name(), out);
            } else if (field.hasDefaultValue()) {
                new GenericDatumWriter<>(field.schema()).write(GenericData.get().getDefaultValue(field), out);
            } else {
                throw InvalidEventException.missing(field.name());
            }
        }
    }

    private static int branch(Schema union, JsonNode value, String field) {
        boolean tagged = value.isObject() && AvroToJson.hasSeveralRecords(union);
        int fallback = -1;
        for (int i = 0; i < union.getTypes().size(); i++) {
            Schema branch = union.getTypes().get(i);
            if (!fits(branch, value)) {
                continue;
            }
            if (isFloating(branch) && value.isTextual()) {
                fallback = i; // "NaN" is a number only where it cannot be a string.
            } else if (!tagged
                    || branch.getName().equals(value.path(AvroToJson.TYPE_FIELD).textValue())) {
                return i;
            }
        }
        if (fallback < 0) {
            throw mismatch(union, field);
        }
        return fallback;
    }

    private static boolean fits(Schema schema, JsonNode value) {
        return switch (schema.getType()) {
            case RECORD, MAP -> value.isObject();
            case ARRAY -> value.isArray();
            case UNION -> true;
            case ENUM -> value.isTextual() && schema.hasEnumSymbol(value.textValue());
            case STRING, BYTES, FIXED -> value.isTextual();
            case INT -> value.isIntegralNumber() && value.canConvertToInt();
            case LONG -> value.isIntegralNumber() && value.canConvertToLong();
            case FLOAT, DOUBLE -> value.isNumber() || NON_FINITE.contains(value.asText());
            case BOOLEAN -> value.isBoolean();
            case NULL -> value.isNull();
        };
    }

    private static boolean isFloating(Schema schema) {
        return schema.getType() == Schema.Type.FLOAT || schema.getType() == Schema.Type.DOUBLE;
    }

    private static double number(JsonNode value) {
        return value.isNumber() ? value.doubleValue() : Double.parseDouble(value.textValue());
    }

    private static InvalidEventException mismatch(Schema schema, String field) {
        return InvalidEventException.invalid(field, "does not fit the type " + schema.getName());
    }
}
