package io.factorstream.stream.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.wire.records.RowMemory;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;

/** The keys of the stores. In a task's state store the first byte says what a key is for. */
public final class StoreKeys {
    private static final byte STATE = 's';
    private static final byte ERASURE = 'e';
    private static final byte DELAYED = 'd';
    private static final byte ROW = 'r';
    private static final byte LINK = 'm';
    private static final byte CLAIM = 'v';
    private static final byte MOVED = 'p';

    /** No UTF-8 text holds this byte, so it sorts after every id. */
    private static final byte AFTER_TEXT = (byte) 0xFF;

    public static final Bytes COUNTERS = Bytes.wrap(new byte[] {'c'});
    public static final Bytes FIRST_STATE = Bytes.wrap(new byte[] {STATE});
    public static final Bytes LAST_STATE = Bytes.wrap(new byte[] {STATE, AFTER_TEXT});

    private StoreKeys() {}

    /** A user's or an item's state. */
    public static Bytes state(String id) {
        return prefixed(STATE, id.getBytes(UTF_8));
    }

    public static String idOfState(Bytes key) {
        return new String(key.get(), 1, key.get().length - 1, UTF_8);
    }

    public static boolean isState(Bytes key) {
        return key.get()[0] == STATE;
    }

    public static boolean isErasure(Bytes key) {
        return key.get()[0] == ERASURE;
    }

    static Bytes erasureOfHash(byte[] sha256) {
        return prefixed(ERASURE, sha256);
    }

    /** When a user was erased, under a hash, so that the id itself does not stay behind. */
    public static Bytes erasure(String userId) {
        try {
            return prefixed(ERASURE, MessageDigest.getInstance("SHA-256").digest(userId.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }

    /** Whom a visitor's id was merged into, in the visitor's partition. */
    public static Bytes link(String visitorId) {
        return prefixed(LINK, visitorId.getBytes(UTF_8));
    }

    /** A user's claim to a visitor's id, in the user's partition. A user's claims lie together, as their ratings do. */
    public static Bytes claim(String userId, String visitorId) {
        return prefixed(CLAIM, rating(userId, visitorId).get());
    }

    static Bytes afterClaimsOf(String userId) {
        return prefixed(CLAIM, afterRatingsOf(userId).get());
    }

    public static boolean isClaim(Bytes key) {
        return key.get()[0] == CLAIM;
    }

    /** The key without its first byte, which reads as that of a rating. */
    static Bytes idsOfClaim(Bytes key) {
        return Bytes.wrap(Arrays.copyOfRange(key.get(), 1, key.get().length));
    }

    /** A part of a visitor's history that waits for the last one, in the user's partition. */
    public static Bytes movedPart(String visitorId, long part) {
        return prefixed(MOVED, rating(visitorId, Long.toString(part)).get());
    }

    public static Bytes delayed(long position) {
        return prefixed(
                DELAYED, ByteBuffer.allocate(Long.BYTES).putLong(position).array());
    }

    public static long positionOfDelayed(Bytes key) {
        return ByteBuffer.wrap(key.get()).getLong(1);
    }

    /** What is remembered of a row of the table behind a topic. The name is a hash, of a fixed length. */
    public static Bytes row(String topic, byte[] name) {
        return Bytes.wrap(ByteBuffer.allocate(1 + topic.length() + name.length)
                .put(ROW)
                .put(topic.getBytes(UTF_8))
                .put(name)
                .array());
    }

    public static boolean isRow(Bytes key) {
        return key.get()[0] == ROW;
    }

    public static String topicOfRow(Bytes key) {
        return new String(key.get(), 1, key.get().length - 1 - RowMemory.NAME_BYTES, UTF_8);
    }

    public static byte[] nameOfRow(Bytes key) {
        return Arrays.copyOfRange(key.get(), key.get().length - RowMemory.NAME_BYTES, key.get().length);
    }

    /** The length of the user's id, that id and the item's, so that a user's ratings lie together. */
    public static Bytes rating(String userId, String itemId) {
        return rating(userId, itemId.getBytes(UTF_8));
    }

    private static Bytes rating(String userId, byte[] rest) {
        byte[] user = userId.getBytes(UTF_8);
        return Bytes.wrap(ByteBuffer.allocate(Short.BYTES + user.length + rest.length)
                .putShort((short) user.length)
                .put(user)
                .put(rest)
                .array());
    }

    public static Bytes afterRatingsOf(String userId) {
        return rating(userId, new byte[] {AFTER_TEXT});
    }

    public static String userOfRating(Bytes key) {
        return new String(key.get(), Short.BYTES, itemStart(key) - Short.BYTES, UTF_8);
    }

    public static String itemOfRating(Bytes key) {
        return new String(key.get(), itemStart(key), key.get().length - itemStart(key), UTF_8);
    }

    private static int itemStart(Bytes key) {
        return Short.BYTES + ByteBuffer.wrap(key.get()).getShort();
    }

    private static Bytes prefixed(byte kind, byte[] rest) {
        return Bytes.wrap(
                ByteBuffer.allocate(1 + rest.length).put(kind).put(rest).array());
    }
}
