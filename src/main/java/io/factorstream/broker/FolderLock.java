package io.factorstream.broker;

import io.factorstream.wire.StartupException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.Set;

/** Keeps a second broker out of a data folder. The operating system lets go of it when the process dies. */
final class FolderLock implements AutoCloseable {
    /** Closing any channel to a file drops the process's lock on it, so a held file must not be opened again. */
    private static final Set<Path> HELD = new HashSet<>();

    private final Path file;
    private final FileChannel channel;

    private FolderLock(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    static FolderLock acquire(Path folder) {
        synchronized (HELD) {
            try {
                if (!Files.isDirectory(folder)) {
                    Files.createDirectories(folder);
                }
                Path file = folder.toRealPath().resolve("broker.lock");
                if (!HELD.contains(file)) {
                    FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                    if (channel.tryLock() != null) {
                        HELD.add(file);
                        return new FolderLock(file, channel);
                    }
                    channel.close();
                }
            } catch (IOException e) {
                throw new StartupException("the data folder " + folder + " cannot be written (" + e + ")", e);
            }
        }
        throw new StartupException(
                "the data folder " + folder + " is in use by another broker: stop it, or choose another --data-dir");
    }

    @Override
    public void close() {
        synchronized (HELD) {
            HELD.remove(file);
            try {
                channel.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
