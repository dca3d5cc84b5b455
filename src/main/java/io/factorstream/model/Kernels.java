package io.factorstream.model;

/**
 * The loops that a sweep and a ranking spend their time in. They run on the Vector API when the JVM was started with
 * {@code --add-modules jdk.incubator.vector}, and as plain Java otherwise; the two agree up to rounding.
 */
interface Kernels {
    /** Rows of doubles are padded to a multiple of this, which every vector length divides. */
    int PADDING = 8;

    Kernels BEST = ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent() && VectorKernels.isFaster()
            ? new VectorKernels()
            : new PlainKernels();

    static int padded(int length) {
        return (length + PADDING - 1) / PADDING * PADDING;
    }

    /** Adds to target the sum of the padded rows of this width that start at starts[from] up to starts[to]. */
    void addRows(double[] table, int[] starts, int from, int to, int width, double[] target);

    /** As {@link #addRows}, with row n times weights[n]. */
    void addWeightedRows(double[] table, int[] starts, double[] weights, int from, int to, int width, double[] target);

    /**
     * Adds v v' to a square of side padded(dim), for each of the first {@code count} padded rows v. Only the lower
     * triangle of the result can be relied on.
     */
    void addOuterProducts(double[] table, int[] starts, int count, int dim, double[] square);

    /** products[n] = query'row n, for the rows from one position up to another of a table with no padding. */
    void innerProducts(float[] table, float[] query, int from, int to, float[] products);

    Inverter inverter(int dim);
}
