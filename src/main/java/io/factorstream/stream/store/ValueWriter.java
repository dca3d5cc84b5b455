package io.factorstream.stream.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.model.Attributes;
import io.factorstream.wire.AvroAttributes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.io.EncoderFactory;

/** Builds a stored value, starting with its format. {@link ValueReader} reads it back. */
public final class ValueWriter {
    private static final int MAX_VARINT = 10;

    private ByteBuffer buffer;

    public ValueWriter(int expectedBytes) {
        buffer = ByteBuffer.allocate(expectedBytes + MAX_VARINT).order(ByteOrder.LITTLE_ENDIAN);
        buffer.put(StoredFormat.CURRENT);
    }

    public ValueWriter whole(long value) {
        room(MAX_VARINT);
        // Zigzag, then seven bits a byte, as in Avro.
        long bits = (value << 1) ^ (value >> 63);
        for (; (bits & ~0x7FL) != 0; bits >>>= 7) {
            buffer.put((byte) (bits | 0x80));
        }
        buffer.put((byte) bits);
        return this;
    }

    public ValueWriter flag(boolean value) {
        return whole(value ? 1 : 0);
    }

    public ValueWriter number(double value) {
        room(Double.BYTES).putDouble(value);
        return this;
    }

    public ValueWriter numbers(double[] values) {
        whole(values.length).room(values.length * Double.BYTES).asDoubleBuffer().put(values);
        buffer.position(buffer.position() + values.length * Double.BYTES);
        return this;
    }

    /** As {@link #numbers}, in single precision, which a negative length marks. */
    public ValueWriter roundedNumbers(double[] values) {
        ByteBuffer room = whole(-values.length).room(values.length * Float.BYTES);
        for (double value : values) {
            room.putFloat((float) value);
        }
        return this;
    }

    public ValueWriter wholes(long[] values) {
        whole(values.length);
        for (long value : values) {
            whole(value);
        }
        return this;
    }

    public ValueWriter bytes(byte[] value) {
        whole(value.length).room(value.length).put(value);
        return this;
    }

    public ValueWriter counts(int[] values) {
        whole(values.length);
        Arrays.stream(values).forEach(this::whole);
        return this;
    }

    public ValueWriter floats(float[] values) {
        whole(values.length).room(values.length * Float.BYTES).asFloatBuffer().put(values);
        buffer.position(buffer.position() + values.length * Float.BYTES);
        return this;
    }

    public ValueWriter texts(List<String> values) {
        whole(values.size());
        values.forEach(this::text);
        return this;
    }

    public ValueWriter text(String value) {
        return bytes(value.getBytes(UTF_8));
    }

    public ValueWriter attributes(Attributes value) {
        if (value.isEmpty()) {
            return whole(0);
        }
        ByteArrayOutputStream encoded = new ByteArrayOutputStream();
        try {
            AvroAttributes.writeAttributes(value, EncoderFactory.get().directBinaryEncoder(encoded, null));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes(encoded.toByteArray());
    }

    public int size() {
        return buffer.position();
    }

    /** What {@link #numbers} writes for this many. */
    public static int sizeOfNumbers(int count, boolean rounded) {
        int bits = Long.SIZE - Long.numberOfLeadingZeros(rounded ? Math.max(1, 2L * count - 1) : 2L * count + 1);
        return (bits + 6) / 7 + count * (rounded ? Float.BYTES : Double.BYTES);
    }

    /** Makes room for this much more. If it is filled exactly, {@link #toBytes} needs no copy. */
    public ValueWriter reserve(int bytes) {
        buffer = ByteBuffer.allocate(size() + bytes)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(buffer.flip());
        return this;
    }

    public byte[] toBytes() {
        return buffer.hasRemaining() ? Arrays.copyOf(buffer.array(), size()) : buffer.array();
    }

    private ByteBuffer room(int bytes) {
        if (buffer.remaining() < bytes) {
            reserve(buffer.capacity() + bytes);
        }
        return buffer;
    }
}
