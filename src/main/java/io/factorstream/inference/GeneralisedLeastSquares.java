package io.factorstream.inference;

import io.factorstream.model.RatingTable;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.NormalEquations;
import io.factorstream.model.version.ModelVersion;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * X'V⁻¹X, where V is the ratings' covariance given the loadings and the variance components. Users are eliminated
 * exactly. That leaves a system M S = B over the items' effects, with M = Z'QZ + Σ⁻¹ and B = Z'QX, which conjugate
 * gradients solve for all columns at once in one pass over the ratings a step.
 */
final class GeneralisedLeastSquares {
    private static final int MAX_STEPS = 1000;

    /** The squared residual that is left, as a share of a column's information. */
    private static final double TOLERANCE = 1e-9;

    private final RatingTable ratings;
    private final DesignMatrix matrix;
    private final UserElimination users;
    private final DMatrixRMaj itemCovariance;
    private final int effects;
    private final int width;

    /** {@code gram} is X'WX. The information is an upper bound unless {@code converged}. */
    record Result(DMatrixRMaj gram, DMatrixRMaj information, boolean converged) {}

    GeneralisedLeastSquares(ModelVersion version, TrainingSet data, RowsByUser byUser) {
        this.ratings = data.ratings();
        this.matrix = new DesignMatrix(version.design(), data);
        this.users = new UserElimination(version, ratings, byUser, matrix);
        this.itemCovariance = new Deviations(version.parameters(), Source.ITEM).standardisedEffects();
        this.effects = itemCovariance.numRows;
        this.width = matrix.width();
    }

    Result solve() {
        DMatrixRMaj gram = matrix.gram(users::weight);
        UserElimination.Product first = users.multiply((row, item, x) -> matrix.fill(row, x), width, true);
        DMatrixRMaj information = CommonOps_DDRM.subtract(gram, first.explained(), null);
        boolean converged = effects == 0 || subtractItems(first, information);
        return new Result(gram, information, converged);
    }

    /** Turns X'QX into X'QX − B'M⁻¹B. */
    private boolean subtractItems(UserElimination.Product first, DMatrixRMaj information) {
        double[][] right = first.byItem();
        DMatrixRMaj priorPrecision = UserElimination.inverse(itemCovariance);
        UnaryOperator<double[][]> preconditioner = preconditioner(priorPrecision, users.ownInformation(first));
        double[][] solution = new double[right.length][width];
        double[][] residual = Arrays.stream(right).map(double[]::clone).toArray(double[][]::new);
        double[][] direction = preconditioner.apply(residual);
        double[] size = columnDots(residual, direction);
        double[] left = IntStream.range(0, width)
                .mapToDouble(c -> information.get(c, c))
                .toArray();
        for (int step = 0; step < MAX_STEPS && !isSmall(size, left); step++) {
            double[][] image = addBlocks(throughRatings(direction), item -> priorPrecision, direction);
            double[] length = ratio(size, columnDots(direction, image));
            addColumns(solution, 1, length, direction);
            addColumns(residual, -1, length, image);
            for (int c = 0; c < width; c++) {
                left[c] -= length[c] * size[c];
            }
            double[][] next = preconditioner.apply(residual);
            double[] nextSize = columnDots(residual, next);
            addColumns(next, 1, ratio(nextSize, size), direction);
            direction = next;
            size = nextSize;
        }
        // B'S + S'(B − MS) errs only by the square of the error in S.
        DMatrixRMaj s = new DMatrixRMaj(solution);
        CommonOps_DDRM.multAddTransA(-1, new DMatrixRMaj(right), s, information);
        CommonOps_DDRM.multAddTransA(-1, s, new DMatrixRMaj(residual), information);
        return isSmall(size, left);
    }

    private boolean isSmall(double[] size, double[] information) {
        return IntStream.range(0, width).noneMatch(c -> size[c] > TOLERANCE * Math.abs(information[c]));
    }

    /** Z'QZ times the given columns. */
    private double[][] throughRatings(double[][] byItem) {
        UserElimination.Rows rows = (row, item, values) -> {
            int first = item * effects;
            System.arraycopy(byItem[first], 0, values, 0, width);
            for (int e = 1; e < effects; e++) {
                Vectors.add(values, users.z(row, e), byItem[first + e]);
            }
        };
        return users.multiply(rows, width, false).byItem();
    }

    /**
     * Roughly M⁻¹. Taking the items one by one misses that users' vectors can absorb a shift of all items' effects along
     * the columns C for which ZC = G, so those few directions are solved exactly: D⁻¹ + C (C'MC)⁻¹ C'.
     */
    private UnaryOperator<double[][]> preconditioner(DMatrixRMaj priorPrecision, DMatrixRMaj ownInformation) {
        DMatrixRMaj[] blocks = inverseBlocks(priorPrecision);
        double[][] shifts = IntStream.range(0, blocks.length * effects)
                .mapToObj(r -> users.shift(r / effects, r % effects))
                .toArray(double[][]::new);
        DMatrixRMaj c = new DMatrixRMaj(shifts);
        CommonOps_DDRM.multAddTransA(
                c,
                new DMatrixRMaj(addBlocks(new double[shifts.length][c.numCols], item -> priorPrecision, shifts)),
                ownInformation);
        NormalEquations coarse = new NormalEquations(ownInformation.data, c.numCols);
        return residual -> {
            double[][] along = CommonOps_DDRM.multTransA(new DMatrixRMaj(residual), c, null)
                    .get2DData();
            DMatrixRMaj solved =
                    new DMatrixRMaj(Arrays.stream(along).map(coarse::solve).toArray(double[][]::new));
            return addBlocks(CommonOps_DDRM.multTransB(c, solved, null).get2DData(), item -> blocks[item], residual);
        };
    }

    /** D⁻¹ = (Z'WZ + Σ⁻¹)⁻¹, item by item. */
    private DMatrixRMaj[] inverseBlocks(DMatrixRMaj priorPrecision) {
        DMatrixRMaj[] blocks = new DMatrixRMaj[ratings.itemIds().size()];
        Arrays.setAll(blocks, item -> priorPrecision.copy());
        for (int row = 0; row < ratings.size(); row++) {
            for (int r = 0; r < effects; r++) {
                for (int c = 0; c < effects; c++) {
                    blocks[ratings.item(row)].add(r, c, users.weight(row) * users.z(row, r) * users.z(row, c));
                }
            }
        }
        return Arrays.stream(blocks).map(UserElimination::inverse).toArray(DMatrixRMaj[]::new);
    }

    /** target += D · source, where D has a block for each item. */
    private double[][] addBlocks(double[][] target, IntFunction<DMatrixRMaj> blocks, double[][] source) {
        for (int r = 0; r < target.length; r++) {
            int item = r / effects;
            for (int c = 0; c < effects; c++) {
                Vectors.add(target[r], blocks.apply(item).get(r % effects, c), source[item * effects + c]);
            }
        }
        return target;
    }

    private void addColumns(double[][] target, int sign, double[] factors, double[][] source) {
        for (int r = 0; r < target.length; r++) {
            for (int c = 0; c < width; c++) {
                target[r][c] += sign * factors[c] * source[r][c];
            }
        }
    }

    private double[] columnDots(double[][] a, double[][] b) {
        double[] dots = new double[width];
        for (int r = 0; r < a.length; r++) {
            for (int c = 0; c < width; c++) {
                dots[c] += a[r][c] * b[r][c];
            }
        }
        return dots;
    }

    /** Zero for a column that is solved exactly, which then stays as it is. */
    private double[] ratio(double[] above, double[] below) {
        return IntStream.range(0, width)
                .mapToDouble(c -> below[c] > Double.MIN_NORMAL ? above[c] / below[c] : 0)
                .toArray();
    }
}
