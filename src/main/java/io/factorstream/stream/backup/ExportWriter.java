package io.factorstream.stream.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.factorstream.model.RatingScale;
import io.factorstream.stream.intake.RestoreNote;
import io.factorstream.stream.store.ErasureMark;
import io.factorstream.wire.Event;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.utils.Utils;

/** Writes an export into an empty folder. The manifest appears only once every other file is whole and on disk. */
final class ExportWriter implements Closeable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final byte[] NEWLINE = {'\n'};

    private final Path folder;
    private final Map<ExportFile, Output> outputs = new EnumMap<>(ExportFile.class);
    private final DoubleSummaryStatistics ratings = new DoubleSummaryStatistics();

    private static final class Output implements Closeable {
        private final FileOutputStream file;
        private final OutputStream buffered;
        private final Tally tally = new Tally();

        Output(Path path) throws IOException {
            file = new FileOutputStream(Files.createFile(path).toFile());
            buffered = new BufferedOutputStream(file, 1 << 16);
        }

        void write(byte[] bytes) throws IOException {
            buffered.write(bytes);
            tally.add(bytes, bytes.length);
        }

        Manifest.Contents finish() throws IOException {
            buffered.flush();
            file.getFD().sync();
            // Some file systems report a failed write no sooner than this.
            file.close();
            return tally.finish();
        }

        @Override
        public void close() throws IOException {
            file.close();
        }
    }

    ExportWriter(Path folder) {
        this.folder = folder;
    }

    void add(Event event) {
        if (event instanceof Event.Rate rate) {
            ratings.accept(rate.rating().value());
        }
        write(ExportLines.of(event));
    }

    void add(ErasureMark mark) {
        write(ExportLines.of(mark));
    }

    void add(RestoreNote note) {
        write(
                note instanceof RestoreNote.Position
                        ? ExportFile.POSITIONS
                        : note instanceof RestoreNote.Row ? ExportFile.ROWS : ExportFile.FIRST_SEEN,
                note);
    }

    private void write(ExportLines.Line line) {
        write(line.file(), line.json());
    }

    private void write(ExportFile file, Object line) {
        try {
            Output output = output(file);
            output.write(JSON.writeValueAsBytes(line));
            output.write(NEWLINE);
        } catch (IOException e) {
            throw new UncheckedIOException(
                    new IOException("cannot write " + folder.resolve(file.fileName()) + ": " + e.getMessage(), e));
        }
    }

    private Output output(ExportFile file) throws IOException {
        if (!outputs.containsKey(file)) {
            outputs.put(file, new Output(folder.resolve(file.fileName())));
        }
        return Objects.requireNonNull(outputs.get(file));
    }

    Manifest finish(String topicPrefix, Instant takenAt, boolean caughtUp) throws IOException {
        Map<ExportFile, Manifest.Contents> files = new EnumMap<>(ExportFile.class);
        for (ExportFile file : ExportFile.values()) {
            files.put(file, output(file).finish());
        }
        RatingScale range = ratings.getCount() == 0 ? null : new RatingScale(ratings.getMin(), ratings.getMax());
        Manifest manifest = new Manifest(topicPrefix, takenAt, caughtUp, range, files);
        Path draft = folder.resolve(Manifest.FILE_NAME + ".part");
        try (Output output = new Output(draft)) {
            output.write(manifest.toJson().getBytes(UTF_8));
            output.finish();
        }
        Files.move(draft, folder.resolve(Manifest.FILE_NAME), ATOMIC_MOVE);
        Utils.flushDir(folder);
        return manifest;
    }

    @Override
    public void close() throws IOException {
        Utils.closeAll(outputs.values().toArray(Closeable[]::new));
    }
}
