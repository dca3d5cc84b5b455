package io.factorstream.stream.backup;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.stream.intake.RestoreNote;
import io.factorstream.stream.store.ErasureMark;
import io.factorstream.wire.Event;
import io.factorstream.wire.JsonInput;
import io.factorstream.wire.Limits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;

/** An export that has been found whole. Its files are read a line at a time. */
public final class Export {
    private static final int CHUNK = 1 << 16;

    private final Path folder;
    private final Manifest manifest;
    private final JsonInput json = new JsonInput(Limits.DEFAULT);

    private Export(Path folder, Manifest manifest) {
        this.folder = folder;
        this.manifest = manifest;
    }

    /** Reads every file through, and throws {@link IllegalArgumentException} unless all agree with the manifest. */
    public static Export open(Path folder) {
        try {
            Export export = new Export(folder, Manifest.read(folder));
            for (ExportFile file : ExportFile.values()) {
                export.read(file, (chunk, length) -> {});
            }
            return export;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Manifest manifest() {
        return manifest;
    }

    public void forEachMark(Consumer<ErasureMark> action) {
        read(ExportFile.ERASURES, new Lines<>(ExportFile.ERASURES, ExportLines::mark, action));
    }

    /** For a file that {@linkplain ExportFile#holdsNotes holds notes}. */
    public void forEachNote(ExportFile file, Consumer<RestoreNote> action) {
        read(
                file,
                new Lines<>(
                        file,
                        line -> RestoreNote.fromRecord(line.toString().getBytes(StandardCharsets.UTF_8)),
                        action));
    }

    /** For any other file but the erasures. */
    public void forEachEvent(ExportFile file, Consumer<Event> action) {
        read(file, new Lines<>(file, line -> ExportLines.event(file, line), action));
    }

    /** Checks on every pass, since a file may change between two. */
    private void read(ExportFile file, ObjIntConsumer<byte[]> chunks) {
        if (!manifest.files().containsKey(file)) {
            return;
        }
        Path path = folder.resolve(file.fileName());
        if (Files.notExists(path)) {
            throw notWhole(path, "is missing");
        }
        Tally tally = new Tally();
        byte[] chunk = new byte[CHUNK];
        byte last = '\n';
        try (InputStream in = Files.newInputStream(path)) {
            for (int length = in.read(chunk); length > 0; length = in.read(chunk)) {
                tally.add(chunk, length);
                chunks.accept(chunk, length);
                last = chunk[length - 1];
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Manifest.Contents found = tally.finish();
        Manifest.Contents expected = manifest.of(file);
        if (found.bytes() != expected.bytes() || found.records() != expected.records()) {
            throw notWhole(
                    path,
                    "has " + found.records() + " lines in " + found.bytes() + " bytes, and the manifest says "
                            + expected.records() + " in " + expected.bytes());
        }
        if (!found.equals(expected)) {
            throw notWhole(path, "has been altered: its SHA-256 is not the manifest's");
        }
        if (last != '\n') {
            throw notWhole(path, "ends in the middle of a line");
        }
    }

    private static IllegalArgumentException notWhole(Path file, String problem) {
        return new IllegalArgumentException("the export is not whole: " + file + " " + problem);
    }

    /** Cuts chunks into lines, and hands on what each line says. */
    private final class Lines<T> implements ObjIntConsumer<byte[]> {
        private final ExportFile file;
        private final Function<JsonNode, T> meaning;
        private final Consumer<T> action;
        private final ByteArrayOutputStream line = new ByteArrayOutputStream();
        private long number;

        Lines(ExportFile file, Function<JsonNode, T> meaning, Consumer<T> action) {
            this.file = file;
            this.meaning = meaning;
            this.action = action;
        }

        @Override
        public void accept(byte[] chunk, int length) {
            int start = 0;
            for (int end = 0; end < length; end++) {
                if (chunk[end] == '\n') {
                    line.write(chunk, start, end - start);
                    action.accept(parseLine());
                    line.reset();
                    start = end + 1;
                }
            }
            line.write(chunk, start, length - start);
        }

        private T parseLine() {
            number++;
            try {
                return meaning.apply(json.parse(line.toByteArray()));
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        folder.resolve(file.fileName()) + ", line " + number + ": " + e.getMessage(), e);
            }
        }
    }
}
