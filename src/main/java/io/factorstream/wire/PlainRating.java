package io.factorstream.wire;

import io.factorstream.avro.RatingEvent;
import io.factorstream.avro.RatingEventType;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import java.io.IOException;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/** A short cut for the commonest record: a {@link RatingEvent} in our own schema that is a rating without context. */
final class PlainRating {
    private static final long FINGERPRINT = AvroSchemas.fingerprint(RatingEvent.getClassSchema());
    private static final int RATING = RatingEventType.getClassSchema().getEnumOrdinal("rating");
    private static final int ABSENT = 0;
    private static final int PRESENT = 1;

    private PlainRating() {}

    /** Null for anything else, however broken: the general reader says what is wrong. */
    static @Nullable Rating read(byte[] value, long defaultTimestamp) {
        if (WireFormat.of(value) != WireFormat.AVRO || WireFormat.fingerprint(value) != FINGERPRINT) {
            return null;
        }
        int offset = WireFormat.AVRO.headerBytes;
        BinaryDecoder in = DecoderFactory.get().binaryDecoder(value, offset, value.length - offset, null);
        try {
            if (in.readEnum() != RATING) {
                return null;
            }
            String userId = text(value, in);
            if (in.readIndex() != PRESENT) {
                return null;
            }
            String itemId = text(value, in);
            if (in.readIndex() != PRESENT) {
                return null;
            }
            double rating = in.readDouble();
            int timed = in.readIndex();
            long timestamp = timed == PRESENT ? in.readLong() : defaultTimestamp;
            boolean plain = (timed == PRESENT || timed == ABSENT) && in.readIndex() == ABSENT && in.isEnd();
            return plain && timestamp >= 0 ? new Rating(userId, itemId, rating, timestamp, Attributes.NONE) : null;
        } catch (IOException | AvroRuntimeException e) {
            return null;
        }
    }

    private static String text(byte[] value, BinaryDecoder in) throws IOException {
        long length = in.readLong();
        return Text.fromUtf8(value, AvroToJson.skip(value, in, length), (int) length);
    }
}
