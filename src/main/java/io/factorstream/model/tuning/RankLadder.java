package io.factorstream.model.tuning;

import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.version.Parameters;
import io.factorstream.model.version.RatingSummary;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.CholeskyDecomposition_F64;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * Chooses the rank. Learned priors switch off the factors that the ratings cannot support, so a rank that is too high costs
 * only time. A fit therefore starts on the lowest rung, and climbs while it finds a use for every factor and the budget lasts.
 */
public final class RankLadder {
    private static final int[] RUNGS = {10, 20, 32};

    /** The most ratings × (rank + 1)², which an iteration's time follows. */
    private static final double MOST_WORK = 2e9;

    /** The most (users + items) × (rank + 1)²: each has a triangle of doubles, so this is 400 MB. */
    private static final double MOST_NUMBERS = 1e8;

    /** A factor is in use if it explains this share of the ratings' variance. */
    private static final double IN_USE = 3e-4;

    private RankLadder() {}

    /** Whether a sweep with these options leaves the rank to the data. */
    public static boolean isOpen(ModelSpec asked, Parameters served) {
        boolean wasGiven = served.spec().learnsPriors()
                && served.ratings().count() > 0
                && !served.tuning().rankChosen();
        return asked.rankBy() == ModelSpec.RankBy.DATA || (asked.rankBy() == ModelSpec.RankBy.SERVED && !wasGiven);
    }

    /** The rank that a cold start begins with. */
    public static int first(ModelSpec asked, Parameters served) {
        return asked.rankBy() == ModelSpec.RankBy.SERVED && !isOpen(asked, served)
                ? served.spec().rank()
                : asked.rank();
    }

    /**
     * The rank to fit next, or the same one if this fit is the last. The moments are sums over ratings, row by row, of k k' for
     * k = (f, 1) and of g g' for g = (l, 1).
     */
    public static int next(Parameters fitted, double[] userMoments, double[] itemMoments) {
        int rank = fitted.spec().rank();
        int higher =
                Arrays.stream(RUNGS).filter(rung -> rung > rank).findFirst().orElse(rank);
        boolean climbs = isAffordable(higher, fitted.ratings())
                && weakest(userMoments, itemMoments, rank)
                        > IN_USE * fitted.ratings().variance();
        return climbs ? higher : rank;
    }

    static boolean isAffordable(int rank, RatingSummary ratings) {
        double square = (rank + 1.0) * (rank + 1.0);
        return (double) ratings.count() * square <= MOST_WORK
                && (double) (ratings.users() + ratings.items()) * square <= MOST_NUMBERS;
    }

    /** The variance of f'l along the direction that has least: the smallest eigenvalue of Cov(f) Cov(l). */
    private static double weakest(double[] userMoments, double[] itemMoments, int rank) {
        CholeskyDecomposition_F64<DMatrixRMaj> cholesky = DecompositionFactory_DDRM.chol(rank, true);
        if (!cholesky.decompose(covariance(userMoments, rank))) {
            return 0;
        }
        DMatrixRMaj root = cholesky.getT(null);
        DMatrixRMaj product =
                CommonOps_DDRM.mult(CommonOps_DDRM.multTransA(root, covariance(itemMoments, rank), null), root, null);
        EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(rank, false, true);
        return eigen.decompose(product)
                ? IntStream.range(0, rank)
                        .mapToDouble(c -> eigen.getEigenvalue(c).real)
                        .min()
                        .orElseThrow()
                : 0;
    }

    private static DMatrixRMaj covariance(double[] moments, int rank) {
        int dim = rank + 1;
        double total = moments[dim * dim - 1];
        DMatrixRMaj covariance = new DMatrixRMaj(rank, rank);
        for (int r = 0; r < rank; r++) {
            for (int c = 0; c < rank; c++) {
                covariance.set(
                        r,
                        c,
                        (moments[r * dim + c] - moments[rank * dim + r] * moments[rank * dim + c] / total) / total);
            }
        }
        return covariance;
    }
}
