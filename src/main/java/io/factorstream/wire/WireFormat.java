package io.factorstream.wire;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** How a record's value is written. Readers tell the three apart by their first bytes. */
public enum WireFormat {
    /** Avro single-object encoding: C3 01, the schema's 64-bit fingerprint, then the datum. */
    AVRO(10),
    JSON(0),
    /** A zero byte, the schema's 32-bit registry id, then the datum. */
    CONFLUENT(5);

    private static final short SINGLE_OBJECT_MARKER = (short) 0xC301;

    final int headerBytes;

    WireFormat(int headerBytes) {
        this.headerBytes = headerBytes;
    }

    static WireFormat of(byte[] value) {
        if (value.length >= AVRO.headerBytes && ByteBuffer.wrap(value).getShort() == SINGLE_OBJECT_MARKER) {
            return AVRO;
        }
        return value.length >= CONFLUENT.headerBytes && value[0] == 0 ? CONFLUENT : JSON;
    }

    static byte[] singleObjectHeader(long fingerprint) {
        return ByteBuffer.allocate(AVRO.headerBytes)
                .putShort(SINGLE_OBJECT_MARKER)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(fingerprint)
                .array();
    }

    static long fingerprint(byte[] value) {
        return ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN).getLong(2);
    }

    static byte[] confluentHeader(int schemaId) {
        return ByteBuffer.allocate(CONFLUENT.headerBytes).putInt(1, schemaId).array();
    }

    static int schemaId(byte[] value) {
        return ByteBuffer.wrap(value).getInt(1);
    }
}
