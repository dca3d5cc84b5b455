package io.factorstream.stream.backup;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.rocksdb.CompressionType;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteOptions;

/** The last value of each key, sorted and on disk, so that memory does not grow with the data. Closing deletes it. */
final class Scratch implements Closeable {
    private static final long WRITE_BUFFER_BYTES = 32 << 20;

    private final Path folder;
    private final Options options;
    private final WriteOptions unlogged;
    private final RocksDB database;

    /** Each holds all partitions together. */
    enum Table {
        PAIRS,
        USERS,
        ITEMS,
        MARKS,
        CLAIMS,
        ROWS
    }

    Scratch(Path parent) throws IOException {
        RocksDB.loadLibrary();
        folder = Files.createTempDirectory(Files.createDirectories(parent), "scratch");
        options = new Options()
                .setCreateIfMissing(true)
                .setWriteBufferSize(WRITE_BUFFER_BYTES)
                .setCompressionType(CompressionType.LZ4_COMPRESSION)
                .setAvoidFlushDuringShutdown(true);
        unlogged = new WriteOptions().setDisableWAL(true);
        try {
            database = RocksDB.open(options, folder.toString());
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    /** Null deletes. */
    void put(Table table, Bytes key, byte @Nullable [] value) {
        try {
            if (value == null) {
                database.delete(unlogged, keyIn(table, key));
            } else {
                database.put(unlogged, keyIn(table, key), value);
            }
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    byte @Nullable [] get(Table table, Bytes key) {
        try {
            return database.get(keyIn(table, key));
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    void forEach(Table table, BiConsumer<Bytes, byte[]> action) {
        try (RocksIterator entries = database.newIterator()) {
            for (entries.seek(new byte[] {tagOf(table)}); entries.isValid(); entries.next()) {
                byte[] key = entries.key();
                if (key[0] != tagOf(table)) {
                    break;
                }
                action.accept(Bytes.wrap(Arrays.copyOfRange(key, 1, key.length)), entries.value());
            }
            // A failed read looks like the end until this is asked.
            entries.status();
        } catch (RocksDBException e) {
            throw failure(e);
        }
    }

    private static byte tagOf(Table table) {
        return (byte) table.name().charAt(0);
    }

    private static byte[] keyIn(Table table, Bytes key) {
        return ByteBuffer.allocate(1 + key.get().length)
                .put(tagOf(table))
                .put(key.get())
                .array();
    }

    private UncheckedIOException failure(RocksDBException e) {
        return new UncheckedIOException(new IOException("cannot use the folder " + folder + ": " + e.getMessage(), e));
    }

    @Override
    public void close() throws IOException {
        database.close();
        unlogged.close();
        options.close();
        Utils.delete(folder.toFile());
    }
}
