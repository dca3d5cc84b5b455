package io.factorstream.model.linalg;

/**
 * The loops that a sweep and a ranking spend their time in. They run on the Vector API when the JVM has loaded
 * the module {@code jdk.incubator.vector}, and as plain Java otherwise; the two agree up to rounding.
 */
public interface Kernels {
    /** Rows of doubles are padded to a multiple of this, which every vector length divides. */
    int PADDING = 8;

    Kernels BEST = hasVectorApi() && VectorKernels.isFaster() ? new VectorKernels() : new PlainKernels();

    private static boolean hasVectorApi() {
        try {
            Class.forName("jdk.incubator.vector.DoubleVector", false, Kernels.class.getClassLoader());
            return true;
        } catch (ClassNotFoundException e) {
            return false;
        }
    }

    static int padded(int length) {
        return (length + PADDING - 1) / PADDING * PADDING;
    }

    /** The rows of a table that start at starts[from] up to starts[to]. */
    final class Selection {
        public final int[] starts;
        /** For {@link #addWeightedRows}. */
        public final double[] weights;

        public int from;
        public int to;

        public Selection(int capacity) {
            this.starts = new int[capacity];
            this.weights = new double[capacity];
        }
    }

    /** Adds the rows' first {@code width} columns, a padded number, to target from position {@code at}. */
    void addRows(double[] table, Selection rows, int width, double[] target, int at);

    /** As {@link #addRows}, with each row times its weight. */
    void addWeightedRows(double[] table, Selection rows, int width, double[] target, int at);

    /** Adds {@code width} numbers of source, a padded count, to those of target, and clears them. */
    void moveInto(double[] source, int from, int width, double[] target, int at);

    /** As {@link #addRows}, for the columns of a table of floats that follow {@code column}. */
    void addRows(float[] table, Selection rows, int column, double[] target);

    /** Copies the rows' first {@code width} columns, a padded number, to target, one row after another. */
    void copyRows(float[] table, Selection rows, int width, double[] target);

    /** Adds a padded vector to each of the rows. */
    void addToRows(double[] table, Selection rows, double[] vector);

    /**
     * Adds v v' to a square of side padded(dim), for the first {@code count} rows v of a table as wide. Only the lower
     * triangle of the first {@code dim} rows of the result can be relied on.
     */
    void addOuterProducts(double[] table, int count, int dim, double[] square);

    /** products[n − from] = query'row n, for the rows from one position up to another of a table with no padding. */
    void innerProducts(float[] table, float[] query, int from, int to, float[] products);

    Inverter inverter(int dim);
}
