package io.factorstream.dataset;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One column of attributes or context. It sees every row to learn its type, and only then gives values. */
final class AttributeColumn {
    /** Zip codes, and numbers too long to survive as doubles, are labels and not quantities. */
    private static final Pattern CODE = Pattern.compile("0\\d+|\\d{16,}");

    /** "1917" and "Me | You" are titles all the same. */
    private static final Set<String> ALWAYS_TEXT = Set.of("title", "name", "description");

    private final int column;
    private final String name;
    private final boolean text;
    private final NumberColumn numbers;
    private long numberCount;
    private long otherCount;
    private boolean codes;
    private boolean lists;
    private boolean onlyBooleans = true;
    private @Nullable Row firstOther;

    AttributeColumn(Table table, int column, String name, ReadOptions options) {
        this.column = column;
        this.name = name;
        this.text = ALWAYS_TEXT.contains(Cells.key(name));
        this.numbers = new NumberColumn(table, column, options);
    }

    int column() {
        return column;
    }

    String name() {
        return name;
    }

    void see(Row row) {
        String cell = row.cell(column);
        lists |= row.arrays().containsKey(column) || (!text && cell.indexOf('|') >= 0);
        if (text || Cells.isMissing(cell)) {
            return;
        }
        onlyBooleans &= cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false");
        if (NumberColumn.isNumber(cell)) {
            numberCount++;
            codes |= CODE.matcher(cell).matches();
        } else if (otherCount++ == 0) {
            firstOther = row;
        }
    }

    /** A stray word turns a column of quantities into categories, which its owner would want to know. */
    void finish(TextFile file) {
        if (firstOther != null && numberCount >= otherCount && !codes && !lists) {
            file.noticeOnce(
                    firstOther.line(),
                    Cells.quote(firstOther.cell(column)) + " is not a number, so all of " + Cells.quote(name)
                            + " was read as text; empty such cells to read it as numbers");
        }
    }

    @Nullable
    Object value(Row row, TextFile file) {
        String cell = row.cell(column);
        List<String> array = row.arrays().get(column);
        if (array != null) {
            return array.isEmpty() ? null : array;
        }
        if (Cells.isMissing(cell)) {
            return null;
        }
        if (lists) {
            List<String> parts = split(cell);
            return parts.isEmpty() ? null : parts;
        }
        if (text || codes || otherCount > 0) {
            return onlyBooleans && !text ? cell.toLowerCase(Locale.ROOT) : cell;
        }
        double number = numbers.read(row);
        if (Double.isNaN(number)) {
            throw file.refuse(
                    row.line(), Cells.quote(cell) + " in " + Cells.quote(name) + " does not fit --decimal-mark");
        }
        return number;
    }

    static List<String> split(String cell) {
        return Arrays.stream(cell.split("\\|", -1))
                .map(Cells::trim)
                .filter(part -> !part.isEmpty())
                .toList();
    }
}
