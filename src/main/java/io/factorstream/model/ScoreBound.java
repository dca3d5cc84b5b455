package io.factorstream.model;

/** An upper bound on the score of each of a version's items, for the price of one inner product. */
final class ScoreBound {
    /** Covers single-precision rounding, relative to the size of the terms. */
    private static final double SLACK = 1e-4;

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

    double of(int position) {
        float[] vectors = blend ? table.patterns : table.means;
        int from = position * query.length;
        float product = 0;
        for (int c = 0; c < query.length; c++) {
            product += query[c] * vectors[from + c];
        }
        return constant
                + (blend ? Math.max(0, product) + Recommender.popularity(table.count(position), ratings) : product);
    }

    private static float[] toFloats(double[] values) {
        float[] floats = new float[values.length];
        for (int c = 0; c < values.length; c++) {
            floats[c] = (float) values[c];
        }
        return floats;
    }
}
