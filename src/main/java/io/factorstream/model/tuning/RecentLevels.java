package io.factorstream.model.tuning;

import io.factorstream.model.linalg.Dense;
import io.factorstream.model.version.Drift;
import java.util.Arrays;

/**
 * Sums over each item's recent ratings that tell how far its level has moved from any vector v. With weights ω that fade with
 * age, a row holds Σ ω k, Σ ω ρ and Σ ω, where a rating's error is ρ − k'v.
 */
public final class RecentLevels {
    /** A departure leans on zero as if on this many more ratings. */
    private static final double PRIOR_RATINGS = 20;

    private static final int HALF_LIVES_KEPT = 4;

    private final double[] weightByAge;
    private final int today;
    private final double[][] rows;

    public RecentLevels(Drift drift, int items, int dim) {
        this.weightByAge = new double[(int) Math.ceil(HALF_LIVES_KEPT * drift.halfLife() / Drift.DAY_MILLIS)];
        Arrays.setAll(weightByAge, days -> drift.remaining((double) days * Drift.DAY_MILLIS));
        this.today = dayOf(drift.newest());
        this.rows = new double[items][width(dim)];
    }

    public static int width(int dim) {
        return dim + 2;
    }

    /** Days since 1970, as far as two bytes reach. */
    public static char dayOf(long millis) {
        return (char) Math.max(0, Math.min(Character.MAX_VALUE, millis / Drift.DAY_MILLIS));
    }

    public boolean counts(int day) {
        return today - day < weightByAge.length;
    }

    /** For a day that {@link #counts}. */
    public void add(int item, int day, double[] k, double rho) {
        double weight = weightByAge[today - day];
        Dense.add(rows[item], weight, k);
        rows[item][k.length] += weight * rho;
        rows[item][k.length + 1] += weight;
    }

    /** Each item's sums, with its row here after them. */
    public double[][] after(double[][] sums) {
        double[][] joined = new double[sums.length][];
        for (int item = 0; item < sums.length; item++) {
            joined[item] = Arrays.copyOf(sums[item], sums[item].length + rows[item].length);
            System.arraycopy(rows[item], 0, joined[item], sums[item].length, rows[item].length);
        }
        return joined;
    }

    /** The shrunken mean of an item's recent errors. Its row ends {@code sums}, and v starts {@code item}. */
    public static double departure(double[] sums, double[] item, int dim) {
        int at = sums.length - width(dim);
        return (sums[at + dim] - Dense.dot(sums, at, item, 0, dim)) / (sums[at + dim + 1] + PRIOR_RATINGS);
    }
}
