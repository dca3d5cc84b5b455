package io.factorstream.model;

import static io.factorstream.model.VectorKernels.DOUBLES;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;

/**
 * The sweep operator on the lower triangle. It does all of its arithmetic on whole rows, and is several times faster
 * than a Cholesky inverse.
 */
final class VectorInverter implements Inverter {
    private static final double TINY = 1e-100;

    private final int dim;
    private final int side;
    private final double[] work;
    private final double[] scale;
    private final double[] column;

    VectorInverter(int dim) {
        this.dim = dim;
        this.side = Kernels.padded(dim);
        this.work = new double[dim * side];
        this.scale = new double[dim];
        this.column = new double[side];
    }

    @Override
    public double invert(double[] matrix, double[] inverse) {
        // A unit diagonal keeps every pivot within (0, 1], whatever the ratings' units.
        for (int r = 0; r < dim; r++) {
            scale[r] = 1 / Math.sqrt(matrix[r * dim + r]);
        }
        Arrays.fill(work, 0);
        for (int r = 0; r < dim; r++) {
            for (int c = 0; c <= r; c++) {
                work[r * side + c] = matrix[r * dim + c] * scale[r] * scale[c];
            }
        }
        double logDeterminant = 0;
        double determinant = 1;
        for (int k = 0; k < dim; k++) {
            double pivot = work[k * side + k];
            if (!(pivot > 0)) {
                Arrays.fill(inverse, Double.NaN);
                return Double.NaN;
            }
            sweep(k, 1 / pivot);
            determinant *= pivot * matrix[k * dim + k];
            if (determinant < TINY || determinant > 1 / TINY) {
                logDeterminant += Math.log(determinant);
                determinant = 1;
            }
        }
        for (int r = 0; r < dim; r++) {
            for (int c = 0; c <= r; c++) {
                double entry = -work[r * side + c] * scale[r] * scale[c];
                inverse[r * dim + c] = entry;
                inverse[c * dim + r] = entry;
            }
        }
        return -logDeterminant - Math.log(determinant);
    }

    /** A −= v v' / A_kk, where v is column k with one taken off its pivot: that also divides the column by the pivot. */
    private void sweep(int k, double reciprocal) {
        System.arraycopy(work, k * side, column, 0, k);
        for (int r = k; r < dim; r++) {
            column[r] = work[r * side + k];
        }
        column[k] -= 1;
        for (int c = 0; c < dim; c += DOUBLES.length()) {
            updateColumns(c, -reciprocal);
        }
        work[k * side + k] = -reciprocal;
    }

    private void updateColumns(int c, double factor) {
        DoubleVector scaled = DoubleVector.fromArray(DOUBLES, column, c).mul(DoubleVector.broadcast(DOUBLES, factor));
        for (int r = c; r < dim; r++) {
            scaled.fma(DoubleVector.broadcast(DOUBLES, column[r]), DoubleVector.fromArray(DOUBLES, work, r * side + c))
                    .intoArray(work, r * side + c);
        }
    }
}
