package io.factorstream.model;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The kernels on the Vector API. Sums stay in registers across rows, and reach memory once. */
final class VectorKernels implements Kernels {
    static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED.length() > PADDING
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

    private static DoubleVector load(double[] values, int at) {
        return DoubleVector.fromArray(DOUBLES, values, at);
    }

    @Override
    public void addRows(double[] table, Selection rows, int width, double[] target, int at) {
        int c = 0;
        for (; c + 4 * LANES <= width; c += 4 * LANES) {
            addFourVectors(table, rows, c, target, at + c);
        }
        for (; c + 2 * LANES <= width; c += 2 * LANES) {
            addTwoVectors(table, rows, c, target, at + c);
        }
        if (c < width) {
            addVector(table, rows, c, target, at + c);
        }
    }

    private static void addFourVectors(double[] table, Selection rows, int c, double[] target, int at) {
        DoubleVector first = load(target, at);
        DoubleVector second = load(target, at + LANES);
        DoubleVector third = load(target, at + 2 * LANES);
        DoubleVector fourth = load(target, at + 3 * LANES);
        int[] starts = rows.starts;
        for (int n = rows.from, to = rows.to; n < to; n++) {
            int start = starts[n] + c;
            first = first.add(load(table, start));
            second = second.add(load(table, start + LANES));
            third = third.add(load(table, start + 2 * LANES));
            fourth = fourth.add(load(table, start + 3 * LANES));
        }
        first.intoArray(target, at);
        second.intoArray(target, at + LANES);
        third.intoArray(target, at + 2 * LANES);
        fourth.intoArray(target, at + 3 * LANES);
    }

    private static void addTwoVectors(double[] table, Selection rows, int c, double[] target, int at) {
        DoubleVector first = load(target, at);
        DoubleVector second = load(target, at + LANES);
        int[] starts = rows.starts;
        for (int n = rows.from, to = rows.to; n < to; n++) {
            int start = starts[n] + c;
            first = first.add(load(table, start));
            second = second.add(load(table, start + LANES));
        }
        first.intoArray(target, at);
        second.intoArray(target, at + LANES);
    }

    private static void addVector(double[] table, Selection rows, int c, double[] target, int at) {
        DoubleVector sum = load(target, at);
        int[] starts = rows.starts;
        for (int n = rows.from, to = rows.to; n < to; n++) {
            int start = starts[n] + c;
            sum = sum.add(load(table, start));
        }
        sum.intoArray(target, at);
    }

    @Override
    public void addWeightedRows(double[] table, Selection rows, int width, double[] target, int at) {
        int c = 0;
        for (; c + 2 * LANES <= width; c += 2 * LANES) {
            addTwoWeightedVectors(table, rows, c, target, at + c);
        }
        if (c < width) {
            addWeightedVector(table, rows, c, target, at + c);
        }
    }

    private static void addTwoWeightedVectors(double[] table, Selection rows, int c, double[] target, int at) {
        DoubleVector first = load(target, at);
        DoubleVector second = load(target, at + LANES);
        int[] starts = rows.starts;
        double[] weights = rows.weights;
        for (int n = rows.from, to = rows.to; n < to; n++) {
            int start = starts[n] + c;
            DoubleVector weight = DoubleVector.broadcast(DOUBLES, weights[n]);
            first = load(table, start).fma(weight, first);
            second = load(table, start + LANES).fma(weight, second);
        }
        first.intoArray(target, at);
        second.intoArray(target, at + LANES);
    }

    private static void addWeightedVector(double[] table, Selection rows, int c, double[] target, int at) {
        DoubleVector sum = load(target, at);
        int[] starts = rows.starts;
        double[] weights = rows.weights;
        for (int n = rows.from, to = rows.to; n < to; n++) {
            int start = starts[n] + c;
            DoubleVector weight = DoubleVector.broadcast(DOUBLES, weights[n]);
            sum = load(table, start).fma(weight, sum);
        }
        sum.intoArray(target, at);
    }

    @Override
    public void moveInto(double[] source, int width, double[] target, int at) {
        for (int c = 0; c < width; c += LANES) {
            load(target, at + c).add(load(source, c)).intoArray(target, at + c);
            DoubleVector.zero(DOUBLES).intoArray(source, c);
        }
    }

    @Override
    public void addToRows(double[] table, Selection rows, double[] vector) {
        for (int c = 0; c < vector.length; c += LANES) {
            addToColumns(table, rows, c, vector);
        }
    }

    private static void addToColumns(double[] table, Selection rows, int c, double[] vector) {
        DoubleVector part = load(vector, c);
        int[] starts = rows.starts;
        for (int n = rows.from, to = rows.to; n < to; n++) {
            load(table, starts[n] + c).add(part).intoArray(table, starts[n] + c);
        }
    }

    @Override
    public void addOuterProducts(double[] table, Selection rows, int dim, double[] square) {
        int side = Kernels.padded(dim);
        for (int r = 0; r < dim; r += 4) {
            int c = 0;
            for (; c + LANES < r + 4; c += 2 * LANES) {
                addWideTile(table, rows, r, c, square, side);
            }
            if (c < r + 4) {
                addTile(table, rows, r, c, square, side);
            }
        }
    }

    /** Four rows of the square from r, two vectors wide from c. */
    private static void addWideTile(double[] table, Selection rows, int r, int c, double[] square, int side) {
        int at = r * side + c;
        DoubleVector firstLeft = load(square, at);
        DoubleVector firstRight = load(square, at + LANES);
        DoubleVector secondLeft = load(square, at + side);
        DoubleVector secondRight = load(square, at + side + LANES);
        DoubleVector thirdLeft = load(square, at + 2 * side);
        DoubleVector thirdRight = load(square, at + 2 * side + LANES);
        DoubleVector fourthLeft = load(square, at + 3 * side);
        DoubleVector fourthRight = load(square, at + 3 * side + LANES);
        int[] starts = rows.starts;
        for (int n = rows.from, to = rows.to; n < to; n++) {
            int start = starts[n];
            DoubleVector left = load(table, start + c);
            DoubleVector right = load(table, start + c + LANES);
            DoubleVector factor = DoubleVector.broadcast(DOUBLES, table[start + r]);
            firstLeft = left.fma(factor, firstLeft);
            firstRight = right.fma(factor, firstRight);
            factor = DoubleVector.broadcast(DOUBLES, table[start + r + 1]);
            secondLeft = left.fma(factor, secondLeft);
            secondRight = right.fma(factor, secondRight);
            factor = DoubleVector.broadcast(DOUBLES, table[start + r + 2]);
            thirdLeft = left.fma(factor, thirdLeft);
            thirdRight = right.fma(factor, thirdRight);
            factor = DoubleVector.broadcast(DOUBLES, table[start + r + 3]);
            fourthLeft = left.fma(factor, fourthLeft);
            fourthRight = right.fma(factor, fourthRight);
        }
        firstLeft.intoArray(square, at);
        firstRight.intoArray(square, at + LANES);
        secondLeft.intoArray(square, at + side);
        secondRight.intoArray(square, at + side + LANES);
        thirdLeft.intoArray(square, at + 2 * side);
        thirdRight.intoArray(square, at + 2 * side + LANES);
        fourthLeft.intoArray(square, at + 3 * side);
        fourthRight.intoArray(square, at + 3 * side + LANES);
    }

    private static void addTile(double[] table, Selection rows, int r, int c, double[] square, int side) {
        int at = r * side + c;
        DoubleVector first = load(square, at);
        DoubleVector second = load(square, at + side);
        DoubleVector third = load(square, at + 2 * side);
        DoubleVector fourth = load(square, at + 3 * side);
        int[] starts = rows.starts;
        for (int n = rows.from, to = rows.to; n < to; n++) {
            int start = starts[n];
            DoubleVector v = load(table, start + c);
            DoubleVector factor = DoubleVector.broadcast(DOUBLES, table[start + r]);
            first = v.fma(factor, first);
            factor = DoubleVector.broadcast(DOUBLES, table[start + r + 1]);
            second = v.fma(factor, second);
            factor = DoubleVector.broadcast(DOUBLES, table[start + r + 2]);
            third = v.fma(factor, third);
            factor = DoubleVector.broadcast(DOUBLES, table[start + r + 3]);
            fourth = v.fma(factor, fourth);
        }
        first.intoArray(square, at);
        second.intoArray(square, at + side);
        third.intoArray(square, at + 2 * side);
        fourth.intoArray(square, at + 3 * side);
    }

    @Override
    public void innerProducts(float[] table, float[] query, int from, int to, float[] products) {
        int width = query.length;
        int whole = FLOATS.loopBound(width);
        for (int n = from; n < to; n++) {
            int start = n * width;
            float product = whole == 0 ? 0 : innerProduct(table, start, query, whole);
            for (int c = whole; c < width; c++) {
                product += query[c] * table[start + c];
            }
            products[n - from] = product;
        }
    }

    private static float innerProduct(float[] table, int start, float[] query, int length) {
        FloatVector sum = FloatVector.zero(FLOATS);
        for (int c = 0; c < length; c += FLOATS.length()) {
            sum = FloatVector.fromArray(FLOATS, table, start + c).fma(FloatVector.fromArray(FLOATS, query, c), sum);
        }
        return sum.reduceLanes(VectorOperators.ADD);
    }

    @Override
    public Inverter inverter(int dim) {
        return dim <= 2 ? plain.inverter(dim) : new VectorInverter(dim);
    }
}
