package io.factorstream.dataset;

import io.factorstream.model.Rating;
import io.factorstream.model.RatingTable;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads one ratings file. */
final class RatingsReader {
    private final TextFile file;
    private final ReadOptions options;
    private final Table table;
    private final int userColumn;
    private final int itemColumn;
    private final int ratingColumn;
    private final NumberColumn values;
    private final @Nullable TimeColumn times;
    private final AttributeColumns context;

    RatingsReader(TextFile file, ReadOptions options) {
        this.file = file;
        this.options = options;
        table = Table.open(file, 3, cells -> RatingColumns.isHeader(cells, options));
        RatingColumns columns = new RatingColumns(table, options);
        userColumn = columns.of(Role.USER);
        itemColumn = columns.of(Role.ITEM);
        ratingColumn = columns.of(Role.RATING);
        values = new NumberColumn(table, ratingColumn, options);
        int timeColumn = columns.of(Role.TIME);
        times = timeColumn == RatingColumns.ABSENT ? null : new TimeColumn(table, timeColumn, options);
        context = new AttributeColumns(table, columns.context(), options);
        if (table.hasHeader() && !table.separator().isEmpty() && !RatingColumns.isHeader(table.names(), options)) {
            file.noticeOnce(table.firstLine(), "took " + Cells.quote(table.names()) + " as the header");
        }
    }

    Dataset read() {
        RatingTable ratings = new RatingTable();
        table.forEach(row -> ratings.add(rating(row)));
        if (ratings.isEmpty()) {
            throw file.refuse(table.firstLine(), "has a header but no ratings");
        }
        if (times != null) {
            times.finish();
        }
        return new Dataset(options.keepRepeats ? ratings : withoutRepeats(ratings), Map.of(), Map.of(), times != null);
    }

    private Rating rating(Row row) {
        String user = table.id(row, userColumn, Role.USER);
        String item = table.id(row, itemColumn, Role.ITEM);
        double value = values.read(row);
        if (Double.isNaN(value)) {
            String cell = row.cell(ratingColumn);
            throw file.refuse(
                    row.line(),
                    (cell.isEmpty() ? "has no rating" : "the rating " + Cells.quote(cell) + " is not a finite number")
                            + " in " + Cells.quote(table.names().get(ratingColumn))
                            + "; correct the row or delete it");
        }
        Rating rating = new Rating(user, item, value, times == null ? 0 : times.read(row), context.read(row));
        try {
            options.ratingCheck.accept(rating);
        } catch (IllegalArgumentException e) {
            throw file.refuse(row.line(), String.valueOf(e.getMessage()));
        }
        return rating;
    }

    private RatingTable withoutRepeats(RatingTable ratings) {
        BitSet superseded = Repeats.superseded(ratings);
        if (!superseded.isEmpty()) {
            Rating example = ratings.get(superseded.nextSetBit(0));
            int count = superseded.cardinality();
            file.notice("left out " + count + (count == 1 ? " earlier rating" : " earlier ratings")
                    + " of repeated pairs, such as user " + Cells.quote(example.userId()) + " and item "
                    + Cells.quote(example.itemId()) + "; the " + (times == null ? "last row" : "latest") + " counts");
        }
        return Repeats.remove(ratings, superseded);
    }
}
