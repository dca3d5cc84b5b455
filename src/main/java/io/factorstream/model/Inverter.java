package io.factorstream.model;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.ejml.dense.row.linsol.chol.LinearSolverChol_DDRM;

/** Inverts symmetric positive definite matrices of one size, with its workspace allocated once. Not thread-safe. */
final class Inverter {
    private final int dim;
    private final DMatrixRMaj factor;
    private final LinearSolverChol_DDRM solver = new LinearSolverChol_DDRM(new CholeskyDecompositionInner_DDRM(true));

    Inverter(int dim) {
        this.dim = dim;
        this.factor = new DMatrixRMaj(dim, dim);
    }

    /**
     * Writes the inverse and returns its log determinant. A matrix that is not positive definite gives NaN throughout,
     * which the check on a finished version catches.
     */
    double invert(double[] matrix, double[] inverse) {
        if (dim == 0) {
            return 0;
        }
        System.arraycopy(matrix, 0, factor.data, 0, dim * dim);
        if (!solver.setA(factor)) {
            Arrays.fill(inverse, Double.NaN);
            return Double.NaN;
        }
        double logDeterminant = 0;
        for (int c = 0; c < dim; c++) {
            logDeterminant -= 2 * Math.log(factor.data[c * dim + c]);
        }
        solver.invert(DMatrixRMaj.wrap(dim, dim, inverse));
        return logDeterminant;
    }
}
