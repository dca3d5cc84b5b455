package io.factorstream.model;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The kernels on the Vector API. Sums stay in registers across rows, and reach memory once. */
final class VectorKernels implements Kernels {
    private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED.length() > PADDING
            ? DoubleVector.SPECIES_512
            : DoubleVector.SPECIES_PREFERRED;
    private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
    private static final int LANES = DOUBLES.length();

    private final PlainKernels plain = new PlainKernels();

    /** Without the optimising compiler, or without fused multiply-add, the Vector API is far slower than a loop. */
    static boolean isFaster() {
        try {
            HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return LANES > 1
                    && vm != null
                    && vm.getVMOption("TieredStopAtLevel").getValue().equals("4")
                    && vm.getVMOption("UseFMA").getValue().equals("true");
        } catch (IllegalArgumentException | LinkageError notHotSpot) {
            return false;
        }
    }

    @Override
    public void addRows(double[] table, int[] starts, int from, int to, int width, double[] target) {
        int c = 0;
        for (; c + 4 * LANES <= width; c += 4 * LANES) {
            addFourColumns(table, starts, from, to, c, target);
        }
        for (; c < width; c += LANES) {
            addColumn(table, starts, from, to, c, target);
        }
    }

    private static void addFourColumns(double[] table, int[] starts, int from, int to, int c, double[] target) {
        DoubleVector first = DoubleVector.fromArray(DOUBLES, target, c);
        DoubleVector second = DoubleVector.fromArray(DOUBLES, target, c + LANES);
        DoubleVector third = DoubleVector.fromArray(DOUBLES, target, c + 2 * LANES);
        DoubleVector fourth = DoubleVector.fromArray(DOUBLES, target, c + 3 * LANES);
        for (int n = from; n < to; n++) {
            int at = starts[n] + c;
            first = first.add(DoubleVector.fromArray(DOUBLES, table, at));
            second = second.add(DoubleVector.fromArray(DOUBLES, table, at + LANES));
            third = third.add(DoubleVector.fromArray(DOUBLES, table, at + 2 * LANES));
            fourth = fourth.add(DoubleVector.fromArray(DOUBLES, table, at + 3 * LANES));
        }
        first.intoArray(target, c);
        second.intoArray(target, c + LANES);
        third.intoArray(target, c + 2 * LANES);
        fourth.intoArray(target, c + 3 * LANES);
    }

    private static void addColumn(double[] table, int[] starts, int from, int to, int c, double[] target) {
        DoubleVector sum = DoubleVector.fromArray(DOUBLES, target, c);
        for (int n = from; n < to; n++) {
            sum = sum.add(DoubleVector.fromArray(DOUBLES, table, starts[n] + c));
        }
        sum.intoArray(target, c);
    }

    @Override
    public void addWeightedRows(
            double[] table, int[] starts, double[] weights, int from, int to, int width, double[] target) {
        for (int c = 0; c < width; c += LANES) {
            addWeightedColumn(table, starts, weights, from, to, c, target);
        }
    }

    private static void addWeightedColumn(
            double[] table, int[] starts, double[] weights, int from, int to, int c, double[] target) {
        DoubleVector sum = DoubleVector.fromArray(DOUBLES, target, c);
        for (int n = from; n < to; n++) {
            sum = DoubleVector.fromArray(DOUBLES, table, starts[n] + c)
                    .fma(DoubleVector.broadcast(DOUBLES, weights[n]), sum);
        }
        sum.intoArray(target, c);
    }

    @Override
    public void addOuterProducts(double[] table, int[] starts, int count, int dim, double[] square) {
        int side = Kernels.padded(dim);
        for (int r = 0; r < dim; r += 4) {
            for (int c = 0; c < r + 4; c += LANES) {
                addTile(table, starts, count, r, c, square, side);
            }
        }
    }

    /** Four rows of the square from r, one vector wide from c. */
    private static void addTile(double[] table, int[] starts, int count, int r, int c, double[] square, int side) {
        int at = r * side + c;
        DoubleVector first = DoubleVector.fromArray(DOUBLES, square, at);
        DoubleVector second = DoubleVector.fromArray(DOUBLES, square, at + side);
        DoubleVector third = DoubleVector.fromArray(DOUBLES, square, at + 2 * side);
        DoubleVector fourth = DoubleVector.fromArray(DOUBLES, square, at + 3 * side);
        for (int n = 0; n < count; n++) {
            int row = starts[n] + r;
            DoubleVector v = DoubleVector.fromArray(DOUBLES, table, starts[n] + c);
            first = v.fma(DoubleVector.broadcast(DOUBLES, table[row]), first);
            second = v.fma(DoubleVector.broadcast(DOUBLES, table[row + 1]), second);
            third = v.fma(DoubleVector.broadcast(DOUBLES, table[row + 2]), third);
            fourth = v.fma(DoubleVector.broadcast(DOUBLES, table[row + 3]), fourth);
        }
        first.intoArray(square, at);
        second.intoArray(square, at + side);
        third.intoArray(square, at + 2 * side);
        fourth.intoArray(square, at + 3 * side);
    }

    @Override
    public void innerProducts(float[] table, float[] query, int from, int to, float[] products) {
        // A row's last vector runs into the next row, where the query is zero; the table's last rows have no next.
        float[] padded = Arrays.copyOf(query, FLOATS.loopBound(query.length + FLOATS.length() - 1));
        int safe =
                query.length == 0 ? from : Math.max(from, Math.min(to, (table.length - padded.length) / query.length));
        for (int n = from; n < safe; n++) {
            products[n] = innerProduct(table, n * query.length, padded);
        }
        plain.innerProducts(table, query, safe, to, products);
    }

    private static float innerProduct(float[] table, int start, float[] query) {
        FloatVector sum = FloatVector.zero(FLOATS);
        for (int c = 0; c < query.length; c += FLOATS.length()) {
            sum = FloatVector.fromArray(FLOATS, table, start + c).fma(FloatVector.fromArray(FLOATS, query, c), sum);
        }
        return sum.reduceLanes(VectorOperators.ADD);
    }

    @Override
    public Inverter inverter(int dim) {
        return dim <= 2 ? plain.inverter(dim) : new GaussJordan(dim);
    }

    /** It does more arithmetic than a Cholesky inverse, but all of it on whole rows, and is several times faster. */
    private static final class GaussJordan implements Inverter {
        private static final double TINY = 1e-100;

        private final int dim;
        private final int side;
        private final double[] work;
        private final double[] scale;
        private final double[] pivotRow;
        private final double[] pivotColumn;

        GaussJordan(int dim) {
            this.dim = dim;
            this.side = Kernels.padded(dim);
            this.work = new double[dim * side];
            this.scale = new double[dim];
            this.pivotRow = new double[side];
            this.pivotColumn = new double[dim];
        }

        @Override
        public double invert(double[] matrix, double[] inverse) {
            // A unit diagonal keeps every pivot within (0, 1], whatever the ratings' units.
            for (int r = 0; r < dim; r++) {
                scale[r] = 1 / Math.sqrt(matrix[r * dim + r]);
            }
            for (int r = 0; r < dim; r++) {
                for (int c = 0; c < dim; c++) {
                    work[r * side + c] = matrix[r * dim + c] * scale[r] * scale[c];
                }
            }
            double logDeterminant = 0;
            double determinant = 1;
            for (int k = 0; k < dim; k++) {
                double pivot = work[k * side + k];
                if (!(pivot > 0)) {
                    Arrays.fill(inverse, Double.NaN);
                    Arrays.fill(work, 0);
                    return Double.NaN;
                }
                eliminate(k, 1 / pivot);
                determinant *= pivot * matrix[k * dim + k];
                if (determinant < TINY || determinant > 1 / TINY) {
                    logDeterminant += Math.log(determinant);
                    determinant = 1;
                }
            }
            for (int r = 0; r < dim; r++) {
                for (int c = 0; c <= r; c++) {
                    inverse[r * dim + c] = work[r * side + c] * scale[r] * scale[c];
                    inverse[c * dim + r] = inverse[r * dim + c];
                }
            }
            return -logDeterminant - Math.log(determinant);
        }

        /** One rank-one update does it all: the extra ones put the inverse's row and column where the pivot's were. */
        private void eliminate(int k, double reciprocal) {
            for (int r = 0; r < dim; r++) {
                pivotColumn[r] = -work[r * side + k] * reciprocal;
            }
            pivotColumn[k] += reciprocal;
            System.arraycopy(work, k * side, pivotRow, 0, side);
            pivotRow[k] += 1;
            for (int c = 0; c < side; c += LANES) {
                updateColumn(c);
            }
            work[k * side + k] = reciprocal;
        }

        private void updateColumn(int c) {
            DoubleVector row = DoubleVector.fromArray(DOUBLES, pivotRow, c);
            for (int r = 0; r < dim; r++) {
                row.fma(
                                DoubleVector.broadcast(DOUBLES, pivotColumn[r]),
                                DoubleVector.fromArray(DOUBLES, work, r * side + c))
                        .intoArray(work, r * side + c);
            }
        }
    }
}
