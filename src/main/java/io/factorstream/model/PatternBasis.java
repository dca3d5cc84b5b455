package io.factorstream.model;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/** The coordinator's half of the subspace iteration that finds the items' pattern vectors. */
final class PatternBasis {
    private static final int WIDTH = Design.PATTERN_WIDTH;

    /** Below this share of the largest eigenvalue a direction is rounding, as it is with fewer than 16 items. */
    private static final double NEGLIGIBLE = 1e-12;

    private PatternBasis() {}

    /** Given Z'Z = V Λ V', the matrix Λ^(−1/2) V' that makes the columns of Z orthonormal, largest first. */
    static double[] orthonormaliser(double[] packedGram) {
        EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(WIDTH, true, true);
        double[] transform = new double[WIDTH * WIDTH];
        if (!eigen.decompose(DMatrixRMaj.wrap(WIDTH, WIDTH, Dense.unpack(packedGram, 0, WIDTH)))) {
            return transform;
        }
        List<Integer> order = IntStream.range(0, WIDTH)
                .boxed()
                .sorted(Comparator.comparingDouble(c -> -eigen.getEigenvalue(c).real))
                .toList();
        double largest = eigen.getEigenvalue(order.get(0)).real;
        for (int r = 0; r < WIDTH; r++) {
            double value = eigen.getEigenvalue(order.get(r)).real;
            if (value > NEGLIGIBLE * largest) {
                double[] vector = Objects.requireNonNull(eigen.getEigenVector(order.get(r))).data;
                double scale = signOfLargest(vector) / Math.sqrt(value);
                for (int c = 0; c < WIDTH; c++) {
                    transform[r * WIDTH + c] = scale * vector[c];
                }
            }
        }
        return transform;
    }

    /** An eigenvector's sign is arbitrary; fixing it keeps rounding from flipping it. */
    private static double signOfLargest(double[] vector) {
        double largest = 0;
        for (double value : vector) {
            largest = Math.abs(value) > Math.abs(largest) ? value : largest;
        }
        return Math.signum(largest);
    }
}
