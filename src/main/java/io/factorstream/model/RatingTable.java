package io.factorstream.model;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** A growing list of ratings in primitive columns: 24 bytes a rating, and 4 more once any has a context. */
public final class RatingTable extends AbstractList<Rating> implements RandomAccess {
    private final IdIndex userIds = new IdIndex();
    private final IdIndex itemIds = new IdIndex();
    private final IntArrayList users = new IntArrayList();
    private final IntArrayList items = new IntArrayList();
    private final DoubleArrayList values = new DoubleArrayList();
    private final LongArrayList timestamps = new LongArrayList();
    private final List<Attributes> contexts = new ArrayList<>();

    public static RatingTable of(Iterable<Rating> ratings) {
        RatingTable table = new RatingTable();
        ratings.forEach(table::add);
        return table;
    }

    @Override
    public boolean add(Rating rating) {
        add(
                userIds.intern(rating.userId()),
                itemIds.intern(rating.itemId()),
                rating.value(),
                rating.timestamp(),
                rating.context());
        return true;
    }

    private void add(int user, int item, double value, long timestamp, Attributes context) {
        if (!context.isEmpty()) {
            while (contexts.size() < size()) {
                contexts.add(Attributes.NONE);
            }
            contexts.add(context);
        }
        users.add(user);
        items.add(item);
        values.add(value);
        timestamps.add(timestamp);
    }

    /** The rows that pass, in their order. */
    public RatingTable filter(IntPredicate keep) {
        RatingTable kept = new RatingTable();
        IntUnaryOperator userThere = userIds.into(kept.userIds);
        IntUnaryOperator itemThere = itemIds.into(kept.itemIds);
        int count = (int) IntStream.range(0, size()).filter(keep).count();
        kept.users.ensureCapacity(count);
        kept.items.ensureCapacity(count);
        kept.values.ensureCapacity(count);
        kept.timestamps.ensureCapacity(count);
        for (int row = 0; row < size(); row++) {
            if (keep.test(row)) {
                kept.add(
                        userThere.applyAsInt(user(row)),
                        itemThere.applyAsInt(item(row)),
                        value(row),
                        timestamp(row),
                        context(row));
            }
        }
        return kept;
    }

    public int[] countsByUser() {
        int[] counts = new int[userIds.size()];
        users.forEach(user -> counts[user]++);
        return counts;
    }

    /** The first user's rows in their order, then the second's, and so on. */
    public int[] rowsByUser() {
        int[] ends = countsByUser();
        Arrays.parallelPrefix(ends, Integer::sum);
        int[] rows = new int[size()];
        for (int row = rows.length - 1; row >= 0; row--) {
            rows[--ends[user(row)]] = row;
        }
        return rows;
    }

    /** Brings each user's rows together, in their order, so that work which goes user by user reads memory in order. */
    public RatingTable sortByUser() {
        int[] from = rowsByUser();
        int[] counts = countsByUser();
        for (int user = 0, start = 0; user < counts.length; start += counts[user++]) {
            Arrays.fill(users.elements(), start, start + counts[user], user);
        }
        items.setElements(Arrays.stream(from).parallel().map(this::item).toArray());
        values.setElements(
                Arrays.stream(from).parallel().mapToDouble(this::value).toArray());
        timestamps.setElements(
                Arrays.stream(from).parallel().mapToLong(this::timestamp).toArray());
        if (!contexts.isEmpty()) {
            List<Attributes> sorted =
                    Arrays.stream(from).mapToObj(this::context).toList();
            contexts.clear();
            contexts.addAll(sorted);
        }
        return this;
    }

    @Override
    public Rating get(int row) {
        return new Rating(userIds.id(user(row)), itemIds.id(item(row)), value(row), timestamp(row), context(row));
    }

    @Override
    public int size() {
        return values.size();
    }

    /** The position in {@link #userIds()} of the row's user. */
    public int user(int row) {
        return users.getInt(row);
    }

    /** The position in {@link #itemIds()} of the row's item. */
    public int item(int row) {
        return items.getInt(row);
    }

    public double value(int row) {
        return values.getDouble(row);
    }

    public long timestamp(int row) {
        return timestamps.getLong(row);
    }

    public Attributes context(int row) {
        return row < contexts.size() ? contexts.get(row) : Attributes.NONE;
    }

    /** The distinct users, in order of first appearance. */
    public List<String> userIds() {
        return userIds.ids();
    }

    /** The distinct items, in order of first appearance. */
    public List<String> itemIds() {
        return itemIds.ids();
    }

    /** From the lowest rating to the highest; five stars if there is none. */
    public RatingScale range() {
        var summary = values.doubleStream().summaryStatistics();
        return isEmpty() ? RatingScale.FIVE_STARS : new RatingScale(summary.getMin(), summary.getMax());
    }
}
