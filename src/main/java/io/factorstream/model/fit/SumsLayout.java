package io.factorstream.model.fit;

import io.factorstream.model.covariates.Design;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.Kernels;

/**
 * Where an item's sums over its ratings stand in a row. With k = (f, z) and ρ = y − x'β − z'a, the row starts with Σ
 * E[k ρ].
 *
 * @param dim the length of k
 * @param fixed the length of x
 * @param coupled whether the M-step applies {@link Coupling}
 * @param weighted whether each rating counts by its user's weight
 */
record SumsLayout(int dim, int fixed, boolean coupled, boolean weighted) {
    static SumsLayout of(Design design) {
        return new SumsLayout(
                design.itemDim,
                design.fixedWidth(),
                design.slopeWidth() > 0,
                design.spec().learnsPriors());
    }

    /** Σ E[ρ²]. */
    int squaresAt() {
        return dim;
    }

    /** Σ E[k k'], packed. */
    int momentsAt() {
        return dim + 1;
    }

    /** Σ x E[ρ]. */
    int fixedAt() {
        return momentsAt() + Dense.packedSize(dim);
    }

    /** Σ x E[k]', row by row. */
    int crossAt() {
        return fixedAt() + fixed;
    }

    /** Σ Var(z'a) z z', packed. */
    int couplingAt() {
        return crossAt() + fixed * dim;
    }

    /** Σ x x', packed. Without weights it never changes, and is left out. */
    int gramAt() {
        return couplingAt() + (coupled ? Dense.packedSize(dim) : 0);
    }

    int width() {
        return Kernels.padded(gramAt() + (weighted ? Dense.packedSize(fixed) : 0));
    }
}
