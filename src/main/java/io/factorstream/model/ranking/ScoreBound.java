package io.factorstream.model.ranking;

import io.factorstream.model.Attributes;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.Kernels;
import io.factorstream.model.posterior.PairTerms;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.version.ItemTable;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.PatternIndex;
import io.factorstream.model.version.RatingSummary;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Upper bounds on the scores of a version's items: a loose one for a scan, and a closer one for what that leaves. */
final class ScoreBound {
    /** Covers single-precision rounding, relative to the size of the terms. */
    private static final double SLACK = 1e-4;

    private static final int ITEMS_PER_TASK = 32_768;
    private static final int ITEMS_PER_BLOCK = 1024;

    private final ItemTable table;
    private final Ranking ranking;
    /** The blend scans in its order, and the other rankings in the table's. */
    private final @Nullable PatternIndex index;

    private final double meanRating;
    private final double popularityPerRating;
    private final float[] pattern;
    private final double patternLength;
    private final double patternSlack;
    private final float[] factors;
    /** With the inner product of {@link #factors} and an item's mean, at least the predicted rating. */
    private final double meanOffset;

    private final double leastStddev;

    ScoreBound(ModelVersion version, UserPosterior user, Ranking ranking, Attributes context, long time) {
        Design design = version.design();
        RatingSummary ratings = version.parameters().ratings();
        this.table = version.items();
        this.ranking = ranking;
        this.index = ranking == Ranking.BLEND ? table.patternIndex() : null;
        this.meanRating = ratings.mean();
        this.popularityPerRating = Recommender.popularity(0, ratings) * (1 + SLACK);
        this.pattern = toFloats(user.pattern());
        this.patternLength = Math.sqrt(Dense.dot(user.pattern(), user.pattern()));
        this.patternSlack = SLACK * patternLength;
        // mean = (x'β + z'a) + (f, z)'(l, b), where only the last vector depends on the item
        PairTerms terms = PairTerms.of(version.parameters(), user.covariates(), version.unknownItem(), context);
        double[] k = new double[design.itemDim];
        System.arraycopy(user.mean(), 0, k, 0, design.rank);
        System.arraycopy(terms.z(), 0, k, design.rank, design.itemEffects);
        this.factors = toFloats(k);
        double shared = terms.fixed()
                + Dense.dot(terms.z(), 0, user.mean(), design.rank, design.userEffects)
                + user.shiftAt(time);
        double slack = SLACK * Math.sqrt(ratings.variance()) * (10 + Dense.dot(k, k));
        // When x or z depends on the item there is no such shortcut, and no rating is ruled out.
        this.meanOffset = design.itemLayout().covariates() > 0 ? Double.POSITIVE_INFINITY : shared + slack;
        this.leastStddev = design.spec().perItemNoise()
                ? 0
                : Math.sqrt(user.habits().noise() * version.parameters().noise()) * (1 - SLACK);
    }

    /** The positions, in a stretch of the scan, whose loose bound reaches the bar. A long one runs on all cores. */
    int[] candidates(int from, int to, double bar) {
        if (to - from <= ITEMS_PER_TASK) {
            return scan(from, to, bar);
        }
        return IntStream.rangeClosed(0, (to - from - 1) / ITEMS_PER_TASK)
                .parallel()
                .map(task -> from + task * ITEMS_PER_TASK)
                .flatMap(start -> Arrays.stream(scan(start, Math.min(to, start + ITEMS_PER_TASK), bar)))
                .toArray();
    }

    private int[] scan(int from, int to, double bar) {
        IntArrayList found = new IntArrayList();
        float[] products = new float[Math.min(ITEMS_PER_BLOCK, to - from)];
        for (int start = from; start < to && mayHaveCandidatesFrom(start, bar); start += ITEMS_PER_BLOCK) {
            int end = Math.min(to, start + ITEMS_PER_BLOCK);
            if (index != null) {
                Kernels.BEST.innerProducts(index.patterns, pattern, start, end, products);
                keepByAffinity(index, products, start, end, bar - patternSlack, found);
            } else {
                Kernels.BEST.innerProducts(table.means, factors, start, end, products);
                keepByMean(products, start, end, bar - meanOffset + margin(), found);
            }
        }
        return found.toIntArray();
    }

    /** False if no item from this place in the scan on can reach the bar. */
    boolean mayHaveCandidatesFrom(int place, double bar) {
        return index == null || mayReach(index.lengths[place], index.highestCounts[place], bar);
    }

    /** False if no item whose pattern vector and count are at most so large can reach the bar. */
    boolean mayReach(double length, int count, double bar) {
        return index == null || !(patternLength * length + patternSlack + popularityPerRating * (count + 1.0) < bar);
    }

    private void keepByAffinity(
            PatternIndex sorted, float[] overlaps, int from, int to, double needed, IntArrayList found) {
        for (int rank = from; rank < to; rank++) {
            double missing = needed - popularityPerRating * (sorted.counts[rank] + 1);
            if (overlaps[rank - from] >= missing || missing <= 0) {
                found.add(sorted.positions[rank]);
            }
        }
    }

    private static void keepByMean(float[] products, int from, int to, double needed, IntArrayList found) {
        for (int position = from; position < to; position++) {
            if (products[position - from] >= needed) {
                found.add(position);
            }
        }
    }

    private double margin() {
        return ranking == Ranking.LOWER_BOUND ? Prediction.Z_90 * leastStddev : 0;
    }

    /** Whether the item's closer bound reaches the bar. */
    boolean reaches(int position, double bar) {
        if (ranking != Ranking.BLEND) {
            return meanAtMost(position) - margin() >= bar;
        }
        double affinity = Math.max(0, innerProduct(table.patterns, pattern, position))
                + patternSlack
                + popularityPerRating * (table.count(position) + 1);
        return affinity >= bar && affinity * likingAtMost(meanAtMost(position)) >= bar;
    }

    private double meanAtMost(int position) {
        return meanOffset + innerProduct(table.means, factors, position);
    }

    /** More uncertainty only draws the probability towards a half. */
    private double likingAtMost(double mean) {
        return mean > meanRating ? new Prediction(mean, mean, leastStddev).probabilityAbove(meanRating) : 0.5;
    }

    private static double innerProduct(float[] rows, float[] query, int position) {
        float sum = 0;
        for (int c = 0, start = position * query.length; c < query.length; c++) {
            sum += query[c] * rows[start + c];
        }
        return sum;
    }

    private static float[] toFloats(double[] values) {
        float[] floats = new float[values.length];
        for (int c = 0; c < values.length; c++) {
            floats[c] = (float) values[c];
        }
        return floats;
    }
}
