package io.factorstream.dataset;

import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * One record of a file.
 *
 * @param line where it starts, counted from 1
 * @param arrays the cells that were JSON arrays, by column
 */
record Row(long line, String[] cells, Map<Integer, List<String>> arrays) {
    String cell(int column) {
        return column < cells.length ? cells[column] : "";
    }

    List<String> asList() {
        return Arrays.asList(cells);
    }

    /** The number of cells up to the last that holds anything. */
    int width() {
        int width = cells.length;
        while (width > 0 && cells[width - 1].isEmpty()) {
            width--;
        }
        return width;
    }

    long filled() {
        return Arrays.stream(cells).filter(cell -> !cell.isEmpty()).count();
    }

    boolean hasNumber() {
        return Arrays.stream(cells).anyMatch(NumberColumn::isNumber);
    }
}
