package io.factorstream.dataset.table;

import io.factorstream.dataset.file.BadRows;
import io.factorstream.dataset.file.Cells;
import io.factorstream.dataset.file.Formulas;
import io.factorstream.dataset.file.InputFile;
import io.factorstream.dataset.table.Dialect.Quotes;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** CSV and its relatives. */
final class DelimitedTable extends Table {
    private final List<Row> firstRows;
    private final Row first;
    private final boolean header;
    private final List<String> names;
    private final List<String> headings;
    private final int needed;
    private final Dialect dialect;

    /**
     * @param firstRows the table's first rows, from its header if it has one
     * @param numbered whether the rows begin with a number that the header has no cell for, as R writes them
     */
    DelimitedTable(InputFile file, String separator, List<Row> firstRows, boolean header, boolean numbered) {
        super(file);
        this.first = firstRows.get(0);
        this.firstRows = firstRows.subList(header ? 1 : 0, firstRows.size());
        this.header = header;
        if (header) {
            headings = Stream.concat(numbered ? Stream.of("") : Stream.empty(), first.asList().stream())
                    .map(cell -> text(Cells.trim(cell), first.line()))
                    .toList();
        } else {
            int width = firstRows.stream()
                    .filter(row -> row.cells().length == first.cells().length)
                    .mapToInt(Row::width)
                    .max()
                    .orElse(0);
            headings =
                    IntStream.rangeClosed(1, width).mapToObj(i -> "column" + i).toList();
        }
        this.names = headings.stream().map(Declared::withoutType).toList();
        this.needed = header ? first.width() + (numbered ? 1 : 0) : names.size();
        this.dialect = new Dialect(separator, quotes(separator));
    }

    private Quotes quotes(String separator) {
        if (file().hasBackslashedQuotes() && !file().isSheet()) {
            long doubled = firstMisfit(new Dialect(separator, Quotes.DOUBLED));
            if (doubled < Long.MAX_VALUE && firstMisfit(new Dialect(separator, Quotes.BACKSLASHED)) > doubled) {
                file().noticeOnce(doubled, "read \\\" inside quotes as a quote, here and elsewhere");
                return Quotes.BACKSLASHED;
            }
        }
        return quotesAreMarkup(separator) ? Quotes.DOUBLED : Quotes.PLAIN;
    }

    /** The first line that the dialect cannot split, or that has a backslash and too many or too few cells. */
    private long firstMisfit(Dialect tried) {
        long[] line = {Long.MAX_VALUE};
        try {
            split(tried, row -> {
                boolean fits = row.cells().length >= needed && row.width() <= names.size();
                if (!fits && row.asList().stream().anyMatch(cell -> cell.indexOf('\\') >= 0)) {
                    line[0] = Math.min(line[0], row.line());
                }
            });
            return line[0];
        } catch (Dialect.Malformed e) {
            return Math.min(line[0], e.line);
        }
    }

    /** Tab, bar and {@code ::} files are often written with no quoting, so a title may simply begin with a quote. */
    private boolean quotesAreMarkup(String separator) {
        if (!List.of("\t", "|", "::").contains(separator)) {
            return true;
        }
        try (BufferedReader text = file().text(first.line())) {
            boolean quotesAtStart = false;
            boolean quotesLater = false;
            String line = text.readLine();
            for (int count = 0; line != null && !quotesLater; line = text.readLine(), count++) {
                quotesAtStart |= count < 2 && line.startsWith("\"");
                quotesLater = line.indexOf('"') >= 0;
            }
            if (quotesLater && !quotesAtStart) {
                split(new Dialect(separator, Quotes.DOUBLED), row -> {});
            }
            return quotesLater;
        } catch (Dialect.Malformed e) {
            file().noticeOnce(e.line, "its quotes do not follow CSV's rules, so all quotes were read as plain text");
            return false;
        } catch (IOException e) {
            throw file().unreadable(e);
        }
    }

    @Override
    public Declared declared(int column) {
        return Declared.in(headings.get(column));
    }

    @Override
    public boolean hasTypedNumbers() {
        return file().isSheet();
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public boolean hasHeader() {
        return header;
    }

    @Override
    public long firstLine() {
        return first.line();
    }

    @Override
    public String separator() {
        return dialect.separator();
    }

    @Override
    public List<Row> firstRows() {
        return firstRows;
    }

    @Override
    void checkShape(Row row) {
        if (file().isSheet() && row.width() > names.size()) {
            file().noticeOnce(row.line(), "left out the cells to the right of the table, here and below");
        } else if (row.cells().length < needed || row.width() > names.size()) {
            throw new BadRows.Fault("the wrong number of cells", wrongWidth(dialect, row, needed));
        }
    }

    @Override
    void scan(Consumer<Row> action) {
        Consumer<Row> passOn = row -> {
            if (isData(row)) {
                Arrays.setAll(row.cells(), i -> text(row.cell(i), row.line()));
                action.accept(row);
            }
        };
        try {
            split(dialect, passOn);
        } catch (Dialect.Malformed e) {
            if (!file().badRows().areSkipped()) {
                throw file().refuse(e.line, e.reason);
            }
            try (BufferedReader text = file().text(e.line)) {
                new Salvage(dialect, names.size(), text).split(e.line, passOn);
            } catch (IOException failure) {
                throw file().unreadable(failure);
            }
        }
    }

    private String text(String cell, long line) {
        if (!Formulas.isMarked(cell) || file().isSheet()) {
            return compose(cell, line);
        }
        file().noticeOnce(line, "took off the apostrophe that keeps a spreadsheet from running a cell, here and below");
        return compose(cell.substring(1), line);
    }

    private boolean isData(Row row) {
        if (header && Arrays.equals(row.cells(), first.cells())) {
            if (row.line() != first.line()) {
                file().noticeOnce(row.line(), "skipped a repeat of the header, and any below it");
            }
            return false;
        }
        return !isFence(row);
    }

    /** The line that opens or closes a Markdown code block, or the end-of-file character of DOS. */
    static boolean isFence(Row row) {
        return row.cells().length == 1
                && (row.cell(0).startsWith("```") || row.cell(0).equals("\032"));
    }

    static String wrongWidth(Dialect dialect, Row row, int expected) {
        int found = row.cells().length;
        return "has " + found + (found == 1 ? " cell" : " cells") + " where the table has " + expected
                + " separated by " + dialect.describe() + " (" + Cells.quote(row.asList()) + "); "
                + (found > expected
                        ? "put quotes around a value that holds the separator"
                        : "complete the row or delete it");
    }

    private void split(Dialect splitter, Consumer<Row> action) throws Dialect.Malformed {
        try (BufferedReader text = file().text(first.line())) {
            splitter.split(text, first.line(), action);
        } catch (UncheckedIOException e) {
            throw file().unreadable(new IOException(e.getMessage(), e));
        } catch (IOException e) {
            throw file().unreadable(e);
        }
    }
}
