package io.factorstream.stream.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.model.Attributes;
import io.factorstream.wire.AvroAttributes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.io.DecoderFactory;

/** Reads what {@link ValueWriter} wrote, after checking its format. */
public final class ValueReader {
    private static final double[] NO_NUMBERS = {};

    private final ByteBuffer buffer;

    public ValueReader(byte[] value) {
        buffer = ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN);
        StoredFormat.check(buffer.get());
    }

    /** The format that the value was written in. */
    public int format() {
        return buffer.get(0);
    }

    public boolean hasMore() {
        return buffer.hasRemaining();
    }

    public long whole() {
        long bits = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = buffer.get();
            bits |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return (bits >>> 1) ^ -(bits & 1);
            }
        }
    }

    public int count() {
        return Math.toIntExact(whole());
    }

    public boolean flag() {
        return whole() != 0;
    }

    public double number() {
        return buffer.getDouble();
    }

    public double[] numbers() {
        return numbers(NO_NUMBERS);
    }

    /** Fills and returns {@code spare} if it has the right length. */
    public double[] numbers(double[] spare) {
        int count = count();
        double[] values = spare.length == Math.abs(count) ? spare : new double[Math.abs(count)];
        if (count < 0) {
            for (int n = 0; n < values.length; n++) {
                values[n] = buffer.getFloat();
            }
        } else {
            buffer.asDoubleBuffer().get(values);
            buffer.position(buffer.position() + values.length * Double.BYTES);
        }
        return values;
    }

    public long[] wholes() {
        long[] values = new long[count()];
        for (int n = 0; n < values.length; n++) {
            values[n] = whole();
        }
        return values;
    }

    public byte[] bytes() {
        byte[] value = new byte[count()];
        buffer.get(value);
        return value;
    }

    public int[] counts() {
        int[] values = new int[count()];
        Arrays.setAll(values, n -> count());
        return values;
    }

    public float[] floats() {
        float[] values = new float[count()];
        buffer.asFloatBuffer().get(values);
        buffer.position(buffer.position() + values.length * Float.BYTES);
        return values;
    }

    public List<String> texts() {
        List<String> values = new ArrayList<>();
        for (int left = count(); left > 0; left--) {
            values.add(text());
        }
        return values;
    }

    public String text() {
        return new String(bytes(), UTF_8);
    }

    public Attributes attributes() {
        byte[] encoded = bytes();
        try {
            return encoded.length == 0
                    ? Attributes.NONE
                    : AvroAttributes.readAttributes(DecoderFactory.get().binaryDecoder(encoded, null));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
