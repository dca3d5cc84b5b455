package io.factorstream.dataset;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Decides which column of a ratings file holds what. */
final class RatingColumns {
    static final int ABSENT = -1;

    private final Table table;
    private final ReadOptions options;
    private final Map<Role, Integer> positions = new EnumMap<>(Role.class);

    RatingColumns(Table table, ReadOptions options) {
        this.table = table;
        this.options = options;
        options.columns.forEach((role, given) -> assign(role, stated(role, given)));
        boolean guessed = false;
        for (Role role : Role.values()) {
            if (!positions.containsKey(role)) {
                assign(role, table.hasHeader() ? byName(role) : nextFree(role));
                guessed |= of(role) != ABSENT;
            }
        }
        if (guessed && !table.hasHeader()) {
            reportOrder();
        }
    }

    /** Whether the cells name at least two of user, item and rating. */
    static boolean isHeader(List<String> cells, ReadOptions options) {
        return Stream.of(Role.USER, Role.ITEM, Role.RATING)
                        .filter(role -> !role.candidates(cells).isEmpty()
                                || (options.columns.containsKey(role)
                                        && !Table.named(cells, options.columns.get(role))
                                                .isEmpty()))
                        .count()
                >= 2;
    }

    int of(Role role) {
        return positions.getOrDefault(role, ABSENT);
    }

    private void assign(Role role, int column) {
        positions.forEach((other, taken) -> {
            if (taken == column && column != ABSENT) {
                throw table.refuseHeader(role.option() + " and " + other.option() + " name the same column");
            }
        });
        positions.put(role, column);
    }

    private int stated(Role role, String given) {
        List<Integer> found = Table.named(table.names(), given);
        if (found.size() == 1) {
            return found.get(0);
        }
        if (found.isEmpty() && role == Role.TIME && given.equalsIgnoreCase("none")) {
            return ABSENT;
        }
        int position = given.matches("\\d{1,6}") ? Integer.parseInt(given) : 0;
        if (position < 1 || position > table.names().size()) {
            throw table.refuseHeader(role.option() + " " + Cells.quote(given) + " matches "
                    + (found.isEmpty() ? "no column" : "several columns") + "; give a name, or a position from 1");
        }
        return position - 1;
    }

    private int byName(Role role) {
        List<String> free = new ArrayList<>(table.names());
        positions.values().stream().filter(column -> column != ABSENT).forEach(column -> free.set(column, ""));
        List<Integer> found = role.candidates(free);
        if (found.size() > 1) {
            throw table.refuseHeader("any of "
                    + Cells.quote(found.stream().map(free::get).toList()) + " could be the " + role + "; pass "
                    + role.option() + " with a name or a position");
        }
        if (found.isEmpty() && role != Role.TIME) {
            throw table.refuseHeader("cannot tell which column is the " + role + "; name it with " + role.option());
        }
        if (found.isEmpty()) {
            return ABSENT;
        }
        String name = free.get(found.get(0));
        boolean plain = Cells.key(name).matches(role + "s?|.*id|timestamp");
        if (!plain && free.size() > Role.values().length) {
            table.file.notice(
                    "took " + Cells.quote(name) + " as the " + role + "; " + role.option() + " names another");
        }
        return found.get(0);
    }

    private int nextFree(Role role) {
        for (int column = 0; column < table.names().size(); column++) {
            if (!positions.containsValue(column)) {
                return column;
            }
        }
        if (role != Role.TIME) {
            throw table.refuseHeader(
                    "has no column left for the " + role + "; a row needs a user, an item and a rating");
        }
        return ABSENT;
    }

    private void reportOrder() {
        Row first = table.firstRows().get(0);
        if (!options.columns.containsKey(Role.RATING)
                && first.cell(of(Role.RATING)).matches("\\d{9,}")) {
            throw table.refuseHeader(Cells.quote(first.cell(of(Role.RATING)))
                    + " looks like a time and not a rating; give the rating's position with --rating-column");
        }
        if (!options.columns.isEmpty() || !MovieLens.isRatings(table)) {
            table.file.notice("has no header, so column " + (of(Role.USER) + 1) + " was read as the user, "
                    + (of(Role.ITEM) + 1) + " as the item, " + (of(Role.RATING) + 1) + " as the rating"
                    + (of(Role.TIME) == ABSENT ? "" : ", " + (of(Role.TIME) + 1) + " as the time")
                    + "; --user-column and its like take other positions");
        }
    }

    /** The columns to keep as context, with their names. */
    Map<Integer, String> context() {
        Map<Integer, String> names =
                options.allContext ? AttributeColumns.remaining(table, positions.values(), "") : new HashMap<>();
        for (String wanted : options.covariates) {
            if (wanted.startsWith(Side.USER.prefix()) || wanted.startsWith(Side.ITEM.prefix())) {
                continue;
            }
            List<Integer> found = Table.named(table.names(), wanted);
            if (found.size() != 1) {
                throw table.refuseHeader("has " + (found.isEmpty() ? "no column" : "several columns") + " named "
                        + Cells.quote(wanted) + "; an attribute is written as user.NAME or item.NAME");
            }
            if (found.get(0) == of(Role.RATING)) {
                throw table.refuseHeader(Cells.quote(wanted) + " is the rating, so it cannot also be a covariate");
            }
            names.put(found.get(0), wanted);
        }
        return names;
    }
}
