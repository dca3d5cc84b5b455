package io.factorstream.dataset;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import io.factorstream.dataset.file.Cells;
import io.factorstream.dataset.file.DatasetException;
import io.factorstream.dataset.file.Formulas;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Writes CSV that {@link Datasets} reads back unchanged: UTF-8, a header, ids exactly as they are, numbers in full.
 * Text that a spreadsheet would run is marked as {@link Formulas} says. A failure to write is an {@link UncheckedIOException}.
 */
public final class CsvOutput implements AutoCloseable {
    /** The reader trims bare cells and looks for other separators, so such text goes in quotes. */
    private static final QuoteStrategy KEEP_TEXT = new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int column, String value) {
            return Cells.trim(value).length() != value.length() || value.indexOf('\t') >= 0 || value.indexOf(';') >= 0;
        }
    };

    private final CsvWriter csv;

    private CsvOutput(Writer writer, List<String> header) {
        csv = CsvWriter.builder()
                .lineDelimiter(LineDelimiter.LF)
                .quoteStrategy(KEEP_TEXT)
                .build(writer);
        row(header.toArray());
    }

    /** Creates or replaces the file. A path that cannot be written gets a {@link DatasetException}. */
    public static CsvOutput create(Path file, List<String> header) {
        try {
            return new CsvOutput(Files.newBufferedWriter(file), header);
        } catch (NoSuchFileException e) {
            throw new DatasetException(file + ": cannot be written, because its folder does not exist", e);
        } catch (AccessDeniedException e) {
            throw new DatasetException(file + ": permission to write it is denied", e);
        } catch (IOException e) {
            throw new DatasetException(file + ": cannot be written (" + e.getMessage() + ")", e);
        }
    }

    /** Closing the result closes the writer. */
    public static CsvOutput to(Writer writer, List<String> header) {
        return new CsvOutput(writer, header);
    }

    /** Writes a row of texts, numbers and collections, which become {@code a|b}. Null is an empty cell. */
    public void row(@Nullable Object... cells) {
        String[] texts = new String[cells.length];
        Arrays.setAll(texts, i -> cells[i] instanceof Number ? text(cells[i]) : Formulas.asText(text(cells[i])));
        csv.writeRecord(texts);
    }

    private static String text(@Nullable Object cell) {
        if (cell instanceof Double number && Math.abs(number) < 1e15 && number == Math.rint(number)) {
            return Long.toString(number.longValue());
        }
        if (cell instanceof Collection<?> list) {
            return list.stream().map(String::valueOf).collect(Collectors.joining("|"));
        }
        return cell == null ? "" : cell.toString();
    }

    @Override
    public void close() {
        try {
            csv.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
