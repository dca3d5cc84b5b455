package io.factorstream.http.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * One page of a ranked list. The cursor carries a hash of every item shown so far, so nothing repeats however the
 * ranking changes between pages, and any instance can serve the next one.
 */
public final class Paging {
    static final int DEFAULT_LIMIT = 10;

    private static final byte FORMAT = 1;

    private final int limit;
    private final IntSet shown = new IntOpenHashSet();
    private final long seed;

    /** {@code depthReached} is true where the list goes on but a cursor cannot. */
    public record Page<T>(
            List<T> entries,
            @Nullable String nextCursor,
            @Nullable Boolean depthReached) {}

    public Paging(Inputs inputs) {
        limit = inputs.limit(DEFAULT_LIMIT, HttpLimits.PAGE);
        // JavaScript reads a number exactly up to 2^53.
        long inherited = ThreadLocalRandom.current().nextLong(1L << 53);
        ByteBuffer cursor = open(inputs, FORMAT);
        if (cursor != null) {
            int hashBytes = cursor.remaining() - Long.BYTES;
            if (hashBytes < 0
                    || hashBytes % Integer.BYTES != 0
                    || hashBytes / Integer.BYTES >= HttpLimits.PAGING_DEPTH) {
                throw badCursor();
            }
            inherited = cursor.getLong();
            while (cursor.hasRemaining()) {
                shown.add(cursor.getInt());
            }
        }
        seed = inputs.integer("seed", inherited);
    }

    /** A cursor's bytes after its format; null if there is none. */
    public static @Nullable ByteBuffer open(Inputs inputs, byte format) {
        String cursor = inputs.text("cursor");
        if (cursor.isEmpty()) {
            return null;
        }
        try {
            ByteBuffer bytes = ByteBuffer.wrap(Base64.getUrlDecoder().decode(cursor));
            if (bytes.get() != format) {
                throw badCursor();
            }
            return bytes;
        } catch (IllegalArgumentException | BufferUnderflowException e) {
            throw badCursor();
        }
    }

    public static Problem badCursor() {
        return Problem.invalid("cursor", "is not a nextCursor of this route");
    }

    public static String seal(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    public long seed() {
        return seed;
    }

    public int limit() {
        return limit;
    }

    /** One more than the page holds, which tells whether another follows. */
    public int wanted() {
        return limit + 1;
    }

    public boolean isNew(String itemId) {
        return shown.isEmpty() || !shown.contains(hash(itemId));
    }

    public <T> Page<T> cut(List<T> best, Function<T, String> idOf) {
        return page(best.subList(0, Math.min(limit, best.size())), best.size() > limit, idOf);
    }

    /** A page may be short although {@code more} follow. */
    public <T> Page<T> page(List<T> entries, boolean more, Function<T, String> idOf) {
        if (!more) {
            return new Page<>(entries, null, null);
        }
        int depth = shown.size() + entries.size();
        if (depth >= HttpLimits.PAGING_DEPTH) {
            return new Page<>(entries, null, true);
        }
        ByteBuffer cursor = ByteBuffer.allocate(1 + Long.BYTES + depth * Integer.BYTES)
                .put(FORMAT)
                .putLong(seed);
        shown.intStream().forEach(cursor::putInt);
        entries.forEach(entry -> cursor.putInt(hash(idOf.apply(entry))));
        return new Page<>(entries, seal(cursor.array()), null);
    }

    private static int hash(String itemId) {
        return Utils.murmur2(itemId.getBytes(UTF_8));
    }
}
