package io.factorstream.model;

import java.util.stream.IntStream;

/** An upper bound on the score of each of a version's items, for the price of one inner product. */
final class ScoreBound {
    /** Covers single-precision rounding, relative to the size of the terms. */
    private static final double SLACK = 1e-4;

    private static final int ITEMS_PER_TASK = 65_536;

    private final ItemTable table;
    private final RatingSummary ratings;
    private final boolean blend;
    private final float[] query;
    private final double constant;

    ScoreBound(ModelVersion version, UserPosterior user, Ranking ranking, Attributes context, long time) {
        Design design = version.design();
        this.table = version.items();
        this.ratings = version.parameters().ratings();
        this.blend = ranking == Ranking.BLEND;
        if (blend) {
            this.query = toFloats(user.pattern());
            this.constant = SLACK * Math.sqrt(Dense.dot(user.pattern(), user.pattern()));
            return;
        }
        // mean = (x'β + z'a) + (f, z)'(l, b), where only the last vector depends on the item
        PairTerms terms = PairTerms.of(version.parameters(), user.covariates(), version.unknownItem(), context);
        double[] k = new double[design.itemDim];
        System.arraycopy(user.mean(), 0, k, 0, design.rank);
        System.arraycopy(terms.z(), 0, k, design.rank, design.itemEffects);
        this.query = toFloats(k);
        double shared = terms.fixed()
                + Dense.dot(terms.z(), 0, user.mean(), design.rank, design.userEffects)
                + user.shiftAt(time);
        boolean sharedNoise = ranking == Ranking.LOWER_BOUND && !design.spec().perItemNoise();
        double margin =
                sharedNoise ? Prediction.Z_90 * Math.sqrt(version.parameters().noise()) : 0;
        double slack = SLACK * Math.sqrt(ratings.variance()) * (10 + Dense.dot(k, k));
        // When x or z depends on the item there is no such shortcut, and every item is scored in full.
        this.constant = design.itemLayout().covariates() > 0 ? Double.POSITIVE_INFINITY : shared - margin + slack;
    }

    /** The inner product for every position, on all cores if the catalogue is large. */
    float[] products() {
        float[] vectors = blend ? table.patterns : table.means;
        int size = table.size();
        float[] products = new float[size];
        IntStream.range(0, (size + ITEMS_PER_TASK - 1) / ITEMS_PER_TASK)
                .parallel()
                .forEach(task -> Kernels.BEST.innerProducts(
                        vectors, query, task * ITEMS_PER_TASK, Math.min(size, (task + 1) * ITEMS_PER_TASK), products));
        return products;
    }

    /** The next position from this one whose bound reaches the bar, or the number of items. */
    int nextCandidate(float[] products, int from, double bar) {
        double needed = bar - constant;
        int position = from;
        if (blend) {
            double share = Recommender.popularity(0, ratings);
            while (position < products.length
                    && Math.max(0, products[position]) + share * (table.count(position) + 1) * (1 + SLACK) < needed) {
                position++;
            }
        } else {
            while (position < products.length && products[position] < needed) {
                position++;
            }
        }
        return position;
    }

    private static float[] toFloats(double[] values) {
        float[] floats = new float[values.length];
        for (int c = 0; c < values.length; c++) {
            floats[c] = (float) values[c];
        }
        return floats;
    }
}
