package io.factorstream.wire;

import io.factorstream.model.Attributes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.Encoder;
import org.jspecify.annotations.Nullable;

/** {@link Attributes} as the Avro type {@code map<[double, string, array<string>]>}. */
public final class AvroAttributes {
    private static final int NUMBER = 0;
    private static final int TEXT = 1;
    private static final int LIST = 2;

    private AvroAttributes() {}

    /** A read-only view, for a field of a generated class. */
    public static Map<String, Object> toAvro(Attributes attributes) {
        return attributes.asMap();
    }

    public static Attributes fromAvro(@Nullable Map<? extends CharSequence, ?> map) {
        return map == null || map.isEmpty() ? Attributes.NONE : Attributes.of(map);
    }

    /** Writes the type's ordinary binary encoding: one byte when there are no attributes. */
    public static void writeAttributes(Attributes attributes, Encoder out) throws IOException {
        out.writeMapStart();
        out.setItemCount(attributes.asMap().size());
        for (Map.Entry<String, Object> entry : attributes.asMap().entrySet()) {
            out.startItem();
            out.writeString(entry.getKey());
            if (entry.getValue() instanceof Double number) {
                out.writeIndex(NUMBER);
                out.writeDouble(number);
            } else if (entry.getValue() instanceof List<?> list) {
                out.writeIndex(LIST);
                writeList(list, out);
            } else {
                out.writeIndex(TEXT);
                out.writeString((String) entry.getValue());
            }
        }
        out.writeMapEnd();
    }

    /** Reads what {@link #writeAttributes} wrote. It applies no limits, so it is not for users' bytes. */
    public static Attributes readAttributes(Decoder in) throws IOException {
        long count = in.readMapStart();
        if (count == 0) {
            return Attributes.NONE;
        }
        Map<String, Object> values = new HashMap<>();
        for (; count > 0; count = in.mapNext()) {
            for (long i = 0; i < count; i++) {
                values.put(in.readString(), readValue(in));
            }
        }
        return Attributes.of(values);
    }

    private static void writeList(List<?> list, Encoder out) throws IOException {
        out.writeArrayStart();
        out.setItemCount(list.size());
        for (Object text : list) {
            out.startItem();
            out.writeString((String) text);
        }
        out.writeArrayEnd();
    }

    private static Object readValue(Decoder in) throws IOException {
        return switch (in.readIndex()) {
            case NUMBER -> in.readDouble();
            case TEXT -> in.readString();
            case LIST -> readList(in);
            default -> throw new IOException("an attribute is neither a number, a string nor a list");
        };
    }

    private static List<String> readList(Decoder in) throws IOException {
        List<String> list = new ArrayList<>();
        for (long count = in.readArrayStart(); count > 0; count = in.arrayNext()) {
            for (long i = 0; i < count; i++) {
                list.add(in.readString());
            }
        }
        return list;
    }
}
