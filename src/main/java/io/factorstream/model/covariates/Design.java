package io.factorstream.model.covariates;

import io.factorstream.model.covariates.ModelKind.Part;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A model's covariates and dimensions.
 *
 * <p>Where a side has an intercept, its attributes enter through that intercept's prior mean and not through β. The
 * model is the same, but EM converges in a few steps where it would otherwise crawl. So β covers only the {@linkplain
 * #fixedColumns() fixed columns}, and {@code Parameters.coefficients()} puts the whole picture together.
 */
public final class Design {
    /** Stands for the constant in {@link #fixedColumns()}. */
    public static final int CONSTANT = -1;

    public static final int PATTERN_WIDTH = 16;

    static final int MAX_SLOPES = 16;

    private final ModelSpec spec;
    private final List<Column> columns;
    private final Encoding user;
    private final Encoding item;
    private final Encoding context;
    private final int[] fixed;
    private final int[] slopes;
    private final ItemLayout itemLayout;

    public final int rank;
    public final int userEffects;
    public final int itemEffects;
    public final int userDim;
    public final int itemDim;

    public Design(ModelSpec spec, List<Column> columns) {
        this.spec = spec.withRankBy(ModelSpec.RankBy.GIVEN);
        this.columns =
                columns.stream().sorted(Comparator.comparing(Column::source)).toList();
        this.user = encodingOf(Source.USER);
        this.item = encodingOf(Source.ITEM);
        this.context = encodingOf(Source.CONTEXT);
        boolean userIntercept = spec.kind().has(Part.USER_INTERCEPT);
        boolean itemIntercept = spec.kind().has(Part.ITEM_INTERCEPT);
        this.slopes = select(spec::hasSlopeOn).limit(MAX_SLOPES).toArray();
        IntStream withoutPrior = select(column -> switch (column.source()) {
            case USER -> !userIntercept;
            case ITEM -> !itemIntercept;
            case CONTEXT -> true;
        });
        this.fixed = (userIntercept ? withoutPrior : IntStream.concat(IntStream.of(CONSTANT), withoutPrior)).toArray();
        this.rank = spec.rank();
        this.userEffects = userIntercept ? 1 + slopes.length : 0;
        this.itemEffects = itemIntercept ? 1 + slopes.length : 0;
        this.userDim = rank + userEffects;
        this.itemDim = rank + itemEffects;
        boolean ratingsNeedItemColumns = IntStream.concat(IntStream.of(fixed), IntStream.of(slopes))
                .anyMatch(c -> c != CONSTANT && this.columns.get(c).source() == Source.ITEM);
        this.itemLayout = new ItemLayout(rank, itemEffects, ratingsNeedItemColumns ? item.width() : 0);
    }

    public Design withRank(int value) {
        return new Design(spec.withRank(value), columns);
    }

    private Encoding encodingOf(Source source) {
        return new Encoding(
                columns.stream().filter(column -> column.source() == source).toList());
    }

    private IntStream select(Predicate<Column> test) {
        return IntStream.range(0, columns.size()).filter(c -> test.test(columns.get(c)));
    }

    public ModelSpec spec() {
        return spec;
    }

    /** The user's columns, then the item's, then the context's. */
    public List<Column> columns() {
        return columns;
    }

    public Encoding encoding(Source source) {
        return switch (source) {
            case USER -> user;
            case ITEM -> item;
            case CONTEXT -> context;
        };
    }

    /** The positions in {@link #columns()} that β multiplies. */
    public int[] fixedColumns() {
        return fixed.clone();
    }

    /** The positions in {@link #columns()} that follow the one in z. */
    public int[] slopeColumns() {
        return slopes.clone();
    }

    /** The length of a user's vector: factors, then the intercept and slopes if the model has them. */
    public int userDim() {
        return userDim;
    }

    /** The length of an item's vector: loadings, then the intercept and slopes if the model has them. */
    public int itemDim() {
        return itemDim;
    }

    public ItemLayout itemLayout() {
        return itemLayout;
    }

    public int fixedWidth() {
        return fixed.length;
    }

    public int slopeWidth() {
        return slopes.length;
    }

    /** Whether a rating has an x, or a z that is more than a one. */
    public boolean hasColumns() {
        return fixed.length + slopes.length > 0;
    }

    /** Fills x, which β multiplies, and z, which both sides' effects multiply, from a rating's encoded sources. */
    public void fill(double[] userColumns, double[] itemColumns, double[] contextColumns, double[] x, double[] z) {
        for (int c = 0; c < fixed.length; c++) {
            x[c] = pick(fixed[c], userColumns, itemColumns, contextColumns);
        }
        z[0] = 1;
        for (int c = 0; c < slopes.length; c++) {
            z[1 + c] = pick(slopes[c], userColumns, itemColumns, contextColumns);
        }
    }

    private double pick(int column, double[] userColumns, double[] itemColumns, double[] contextColumns) {
        if (column == CONSTANT) {
            return 1;
        }
        int rest = column - user.width();
        if (rest < 0) {
            return userColumns[column];
        }
        return rest < item.width() ? itemColumns[rest] : contextColumns[rest - item.width()];
    }

    /** The number of regressors in a side's prior mean. */
    public int regressorWidth(Source side) {
        return 1 + encoding(side).width() + (spec.learnsPriors() ? PATTERN_WIDTH + 1 : 0);
    }

    /** w or v: a one, the encoded attributes and, under learned priors, patternSum / √n and an item's log(1 + n) or a user's n / (1 + n). */
    public double[] regressors(Source side, double[] encoded, double[] patternSum, long count) {
        double[] w = new double[regressorWidth(side)];
        w[0] = 1;
        System.arraycopy(encoded, 0, w, 1, encoded.length);
        if (spec.learnsPriors() && count > 0) {
            double scale = 1 / Math.sqrt((double) count);
            for (int c = 0; c < PATTERN_WIDTH; c++) {
                w[1 + encoded.length + c] = patternSum[c] * scale;
            }
            w[w.length - 1] = side == Source.ITEM ? Math.log1p((double) count) : (double) count / (double) (1 + count);
        }
        return w;
    }
}
