package io.factorstream.inference;

import io.factorstream.model.RatingTable;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.Inverter;
import io.factorstream.model.linalg.Kernels;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * Multiplies by Q, the inverse of the ratings' covariance when only users are random. Q has a block for each user, and
 * by Woodbury's identity that block is W − W G (Σ⁻¹ + G'WG)⁻¹ G'W, where a rating's row of G is (E l, z).
 */
final class UserElimination {
    private static final int PARTS = Math.min(8, Runtime.getRuntime().availableProcessors());

    private final RatingTable ratings;
    private final RowsByUser byUser;

    private final int side;

    private final int rank;
    private final int userDim;
    private final int itemEffects;
    private final DMatrixRMaj priorPrecision;
    /** Each item's and then a one, times the root of its weight, padded to {@link #side}. */
    private final double[] loadings;

    private final double[] weights;

    /** For each slope, its column's value in each rating. */
    private final double[][] slopes;

    /** A matrix T with a row for each rating. */
    interface Rows {
        void fill(int row, int item, double[] values);
    }

    /**
     * @param byItem Z'QT, with a row for each effect of each item
     * @param explained T'(W − Q)T
     * @param covariances the sum of the users' (Σ⁻¹ + G'WG)⁻¹
     */
    record Product(double[][] byItem, DMatrixRMaj explained, DMatrixRMaj covariances) {
        private Product plus(Product other) {
            for (int r = 0; r < byItem.length; r++) {
                Vectors.add(byItem[r], 1, other.byItem[r]);
            }
            CommonOps_DDRM.addEquals(explained, other.explained);
            CommonOps_DDRM.addEquals(covariances, other.covariances);
            return this;
        }
    }

    UserElimination(ModelVersion version, RatingTable ratings, RowsByUser byUser, DesignMatrix matrix) {
        Design design = version.design();
        this.ratings = ratings;
        this.byUser = byUser;
        this.rank = design.spec().rank();
        this.userDim = design.userDim();
        this.itemEffects = design.itemDim() - rank;
        this.priorPrecision = inverse(DMatrixRMaj.wrap(
                userDim, userDim, version.parameters().userPrior().covariance()));
        this.side = Kernels.padded(userDim);
        this.weights = new double[ratings.itemIds().size()];
        this.loadings = new double[Math.multiplyExact(weights.length, side)];
        for (int item = 0; item < weights.length; item++) {
            ItemFactors factors = version.evidenceItem(ratings.itemIds().get(item));
            weights[item] = 1 / factors.noise();
            for (int c = 0; c < Math.min(rank + 1, userDim); c++) {
                loadings[item * side + c] = Math.sqrt(weights[item]) * (c < rank ? factors.mean(c) : 1);
            }
        }
        int[] columns = design.slopeColumns();
        this.slopes = new double[columns.length][ratings.size()];
        double[] x = new double[matrix.width()];
        for (int row = 0; row < ratings.size() && columns.length > 0; row++) {
            matrix.fill(row, x);
            for (int s = 0; s < columns.length; s++) {
                slopes[s][row] = x[1 + columns[s]];
            }
        }
    }

    /** NaN throughout for a matrix that is not positive definite. */
    static DMatrixRMaj inverse(DMatrixRMaj matrix) {
        DMatrixRMaj inverse = new DMatrixRMaj(matrix.numRows, matrix.numRows);
        LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.chol(matrix.numRows);
        if (solver.setA(matrix.copy())) {
            solver.invert(inverse);
        } else {
            inverse.fill(Double.NaN);
        }
        return inverse;
    }

    double weight(int row) {
        return weights[ratings.item(row)];
    }

    /** Entry e of a rating's z: a one, then the slopes' columns. */
    double z(int row, int effect) {
        return effect == 0 ? 1 : slopes[effect - 1][row];
    }

    /** The row of C for one effect of one item, where ZC = G. */
    double[] shift(int item, int effect) {
        double[] g = new double[userDim];
        for (int c = 0; c < rank && effect == 0; c++) {
            g[c] = loadings[item * side + c] / Math.sqrt(weights[item]);
        }
        g[rank + effect] = 1;
        return g;
    }

    /** G'QG, which is the sum over users of Σ⁻¹ − Σ⁻¹ P⁻¹ Σ⁻¹. */
    DMatrixRMaj ownInformation(Product product) {
        DMatrixRMaj information = priorPrecision.copy();
        CommonOps_DDRM.scale(ratings.userIds().size(), information);
        CommonOps_DDRM.multAdd(
                -1, CommonOps_DDRM.mult(priorPrecision, product.covariances(), null), priorPrecision, information);
        return information;
    }

    Product multiply(Rows rows, int width, boolean wantsExplained) {
        return IntStream.range(0, PARTS)
                .parallel()
                .mapToObj(part -> {
                    Pass pass = new Pass(rows, width, wantsExplained);
                    for (int user = part; user < ratings.userIds().size(); user += PARTS) {
                        pass.add(byUser.rows(user));
                    }
                    return pass.product;
                })
                .reduce(Product::plus)
                .orElseThrow();
    }

    /** One thread's share of a product. It takes a user's ratings a few at a time, scaled by the roots of their weights. */
    private final class Pass {
        private static final int AT_ONCE = 256;

        final Product product;
        private final Rows rows;
        private final int width;
        private final boolean wantsExplained;
        private final Inverter inverter = Inverter.of(userDim);
        private final Kernels.Selection selection = new Kernels.Selection(AT_ONCE);
        private final double[] g = new double[AT_ONCE * side];
        private final int[] items = new int[AT_ONCE];
        private final double[] roots = new double[AT_ONCE];
        private final double[][] t;
        private final double[] square = new double[side * side];
        private final double[] precision = new double[userDim * userDim];
        private final double[] covariance = new double[userDim * userDim];
        private final double[][] h;
        private final double[][] u;

        Pass(Rows rows, int width, boolean wantsExplained) {
            this.product = new Product(
                    new double[weights.length * itemEffects][width],
                    new DMatrixRMaj(width, width),
                    new DMatrixRMaj(userDim, userDim));
            this.rows = rows;
            this.width = width;
            this.wantsExplained = wantsExplained;
            this.t = new double[AT_ONCE][width];
            this.h = new double[width][side];
            this.u = new double[width][userDim];
            Arrays.setAll(selection.starts, n -> n * side);
        }

        void add(int[] own) {
            // P = Σ⁻¹ + G'WG and H = G'WT
            Arrays.fill(square, 0);
            Arrays.stream(h).forEach(column -> Arrays.fill(column, 0));
            for (int from = 0; from < own.length; from += AT_ONCE) {
                gather(own, from);
                Kernels.BEST.addOuterProducts(g, selection.to, userDim, square);
                for (int k = 0; k < width; k++) {
                    for (int n = 0; n < selection.to; n++) {
                        selection.weights[n] = t[n][k] * roots[n];
                    }
                    Kernels.BEST.addWeightedRows(g, selection, side, h[k], 0);
                }
            }
            solve();
            // Z'W(T − GU)
            for (int from = 0; from < own.length && itemEffects > 0; from += AT_ONCE) {
                if (own.length > AT_ONCE) {
                    gather(own, from);
                }
                for (int n = 0; n < selection.to; n++) {
                    addToItem(own[from + n], items[n], n);
                }
            }
        }

        private void gather(int[] own, int from) {
            selection.to = Math.min(AT_ONCE, own.length - from);
            // Short loops let the processor fetch many items at once.
            for (int n = 0; n < selection.to; n++) {
                items[n] = ratings.item(own[from + n]);
                roots[n] = Math.sqrt(weights[items[n]]);
            }
            for (int n = 0; n < selection.to; n++) {
                System.arraycopy(loadings, items[n] * side, g, n * side, side);
            }
            for (int n = 0; n < selection.to; n++) {
                for (int c = rank + 1; c < userDim; c++) {
                    g[n * side + c] = roots[n] * z(own[from + n], c - rank);
                }
                rows.fill(own[from + n], items[n], t[n]);
            }
        }

        /** U = P⁻¹H */
        private void solve() {
            for (int r = 0; r < userDim; r++) {
                for (int c = 0; c < userDim; c++) {
                    precision[r * userDim + c] =
                            priorPrecision.data[r * userDim + c] + square[Math.max(r, c) * side + Math.min(r, c)];
                }
            }
            inverter.invert(precision, covariance);
            Dense.add(product.covariances().data, covariance);
            for (int k = 0; k < width; k++) {
                for (int r = 0; r < userDim; r++) {
                    u[k][r] = Dense.dot(covariance, r * userDim, h[k], 0, userDim);
                }
                for (int other = 0; other < width && wantsExplained; other++) {
                    product.explained().add(k, other, Dense.dot(u[k], h[other]));
                }
            }
        }

        private void addToItem(int row, int item, int n) {
            for (int k = 0; k < width; k++) {
                double residual = roots[n] * (roots[n] * t[n][k] - Dense.dot(g, n * side, u[k], 0, userDim));
                for (int e = 0; e < itemEffects; e++) {
                    product.byItem()[item * itemEffects + e][k] += z(row, e) * residual;
                }
            }
        }
    }
}
