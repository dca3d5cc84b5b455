package io.factorstream.dataset.table;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import io.factorstream.dataset.file.Cells;
import io.factorstream.dataset.file.Encodings;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** How delimited text is split into cells. */
record Dialect(String separator, Quotes quotes) {
    /** What a quote at the start of a cell means. */
    enum Quotes {
        /** It opens a quotation, inside which a quote is doubled, as in CSV. */
        DOUBLED,
        /** It opens a quotation, inside which a quote follows a backslash. */
        BACKSLASHED,
        /** It is only a character. */
        PLAIN
    }

    static final String SPACES = " ";

    /** Text that cannot be split. */
    static final class Malformed extends Exception {
        private static final long serialVersionUID = 1L;

        final long line;
        final String reason;

        Malformed(long line, String reason) {
            super(reason);
            this.line = line;
            this.reason = reason;
        }
    }

    /** Passes on each row that holds anything. The reader starts on line {@code firstLine}. */
    void split(Reader text, long firstLine, Consumer<Row> action) throws Malformed {
        boolean quoted = quotes != Quotes.PLAIN;
        Collector collector = new Collector(firstLine);
        Iterator<Row> rows = CsvReader.builder()
                .fieldSeparator(separator)
                .quoteCharacter(quoted ? '"' : '\0')
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .trimWhitespacesAroundQuotes(quoted && !separator.isBlank())
                .allowUnclosedQuote(false)
                .maxBufferSize(2 * Encodings.LONGEST_LINE)
                .build(collector, quotes == Quotes.BACKSLASHED ? new BackslashQuotes(text) : text)
                .iterator();
        try {
            ReadAhead.forEach(rows, row -> {
                if (row.width() > 0) {
                    action.accept(row);
                }
            });
        } catch (CsvParseException e) {
            throw new Malformed(collector.line(), collector.problem);
        }
    }

    String describe() {
        return switch (separator) {
            case "\t" -> "tabs";
            case SPACES -> "spaces";
            default -> "'" + separator + "'";
        };
    }

    private final class Collector extends AbstractBaseCsvCallbackHandler<Row> {
        private final long firstLine;
        private final List<String> cells = new ArrayList<>();
        private int size;
        private String problem = "has a quote that is not closed, or text after a closing quote;"
                + " put the whole cell in quotes and double each quote inside it";

        Collector(long firstLine) {
            this.firstLine = firstLine;
        }

        long line() {
            return firstLine - 1 + Math.max(1, getStartingLineNumber());
        }

        @Override
        protected void handleBegin(long line) {
            cells.clear();
            size = 0;
        }

        @Override
        protected void handleField(int index, char[] buffer, int offset, int length, boolean inQuotes) {
            size += length;
            if (length > Table.LONGEST_CELL || size > Encodings.LONGEST_LINE) {
                throw stop("has a cell of more than " + Table.LONGEST_CELL + " characters, or a row of more than "
                        + Encodings.LONGEST_LINE + "; look for a stray quote");
            }
            if (cells.size() == Table.MOST_COLUMNS) {
                throw stop("has more than " + Table.MOST_COLUMNS + " columns; write one record on each line");
            }
            String cell = new String(buffer, offset, length);
            if (inQuotes) {
                cells.add(cell);
            } else if (length > 0 || !separator.equals(SPACES)) {
                cells.add(Cells.trim(cell));
            }
        }

        private CsvParseException stop(String reason) {
            problem = reason;
            return new CsvParseException(reason);
        }

        @Override
        protected Row buildRecord() {
            return new Row(line(), cells.toArray(new String[0]), Map.of());
        }
    }
}
