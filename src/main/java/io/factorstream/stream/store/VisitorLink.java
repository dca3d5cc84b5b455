package io.factorstream.stream.store;

import org.jspecify.annotations.Nullable;

/**
 * A merge, as the visitor's partition keeps it.
 *
 * @param describedAt the time of the newest attributes that came under the visitor's id
 */
public record VisitorLink(String userId, long describedAt) {
    public byte[] toBytes() {
        return new ValueWriter(32).text(userId).whole(describedAt).toBytes();
    }

    public static @Nullable VisitorLink fromBytes(byte @Nullable [] bytes) {
        if (bytes == null) {
            return null;
        }
        ValueReader in = new ValueReader(bytes);
        return new VisitorLink(in.text(), in.whole());
    }
}
