package io.factorstream.model.fit;

import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;

/** Where an item shard's totals of one iteration stand, after its {@link PriorSums}. */
record ItemTotals(int from, int fixed, int dim) {
    static ItemTotals of(Design design) {
        return new ItemTotals(
                new PriorSums(design, Source.ITEM).values.length,
                design.fixedWidth(),
                design.spec().learnsPriors() ? design.itemDim : 0);
    }

    /** Σ E[ε²]. */
    int squaresAt() {
        return from;
    }

    /** Σ E[ε²] / ψ. */
    int weightedSquaresAt() {
        return from + 1;
    }

    /** Σ log ψ over ratings. */
    int logNoiseByRatingAt() {
        return from + 2;
    }

    /** Σ log ψ over items. */
    int logNoiseByItemAt() {
        return from + 3;
    }

    /** Σ 1 / ψ over items. */
    int precisionByItemAt() {
        return from + 4;
    }

    /** Σ x E[ε] / ψ. */
    int gradientAt() {
        return from + 5;
    }

    /** Σ x x' / ψ, packed. */
    int gramAt() {
        return gradientAt() + fixed;
    }

    /** For the choice of the rank: Σ E[k k'] over ratings, packed. */
    int userMomentsAt() {
        return gramAt() + Dense.packedSize(fixed);
    }

    /** Likewise Σ g g', where g = (E l, 1). */
    int itemMomentsAt() {
        return userMomentsAt() + Dense.packedSize(dim);
    }

    int width() {
        return itemMomentsAt() + Dense.packedSize(dim);
    }
}
