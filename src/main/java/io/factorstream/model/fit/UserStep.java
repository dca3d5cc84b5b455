package io.factorstream.model.fit;

import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.Inverter;
import io.factorstream.model.tuning.RecentLevels;
import io.factorstream.model.tuning.UserWeight;
import io.factorstream.model.version.Parameters;
import io.factorstream.model.version.Prior;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;

/** One iteration's E-step over a shard's users, and the sums per item that it leaves for the M-step. */
final class UserStep {
    private static final double[] NO_COLUMNS = {};

    private final Runnable breather;
    private final Design design;
    private final ItemLayout layout;
    private final SumsLayout sumsLayout;
    private final int[] starts;
    private final int[] items;
    private final RatingValues values;
    private final char[] days;
    private final int[] contexts;
    private final double[][] contextColumns;
    private final double[][] userColumns;
    private final double[][] regressors;
    private final boolean hasColumns;
    private final boolean hasSlopes;

    private final double[][] itemColumns;

    private final UserSums userSums;
    private final ItemSums itemSums;

    private final Inverter inverter;
    private final double[] precision;
    private final double[] covariance;
    private final double[] mean;

    /** With slopes: the M of {@link Coupling}, packed. */
    private final double[] coupling;

    /** The covariance that the M-step sees. */
    private double[] widened;

    /** The user's weight, which is one outside the default model. */
    private double weight = 1;

    private final double[] k;
    private final double[] scaledK;
    private final double[] userMoments;
    private final double[] x;
    private final double[] z;

    /** {@code rows} are the items' rows of any round from PREPARE on. */
    UserStep(Design design, PackedRatings ratings, double[][] rows, Runnable breather) {
        this.breather = breather;
        this.design = design;
        this.layout = design.itemLayout();
        this.sumsLayout = SumsLayout.of(design);
        this.starts = ratings.starts.elements();
        this.items = ratings.items.elements();
        this.values = ratings.values;
        this.days = ratings.days.elements();
        this.contexts = ratings.contexts.elements();
        this.contextColumns = ratings.distinctContexts.stream()
                .map(design.encoding(Source.CONTEXT)::encode)
                .toArray(double[][]::new);
        this.userColumns = ratings.userAttributes.stream()
                .map(design.encoding(Source.USER)::encode)
                .toArray(double[][]::new);
        this.regressors = new double[ratings.users()][];
        this.hasSlopes = design.slopeWidth() > 0;
        this.hasColumns = design.hasColumns();
        int dim = design.userDim;
        this.userSums = new UserSums(design, rows.length);
        this.itemSums = new ItemSums(design, ratings, ItemSums.RUNNING_BYTES, breather);
        this.itemColumns = Arrays.stream(rows)
                .map(row -> Arrays.copyOfRange(row, layout.covariatesAt(), layout.attributeEffectAt()))
                .toArray(double[][]::new);
        this.inverter = Inverter.of(dim);
        this.precision = new double[dim * dim];
        this.covariance = new double[dim * dim];
        this.mean = new double[dim];
        this.coupling = new double[hasSlopes ? Dense.packedSize(dim) : 0];
        this.widened = covariance;
        this.k = new double[design.itemDim];
        this.scaledK = new double[k.length];
        this.userMoments = new double[sumsLayout.fixedAt()];
        this.x = new double[design.fixedWidth()];
        this.z = new double[1 + design.slopeWidth()];
        z[0] = 1;
    }

    /**
     * Fixes each user's regressors w and adds w w' to {@code gram}. Returns per item the sum of its raters' patterns,
     * then, unless users have weights, Σ x x' packed.
     */
    double[][] prepare(double[][] rows, double[] gram) {
        PatternProduct product = new PatternProduct(rows, layout.patternAt());
        double[][] result = new double[rows.length]
                [Design.PATTERN_WIDTH + (sumsLayout.weighted() ? 0 : Dense.packedSize(x.length))];
        for (int user = 0; user < regressors.length; user++) {
            breather.run();
            int count = starts[user + 1] - starts[user];
            double[] pattern = product.add(items, starts[user], starts[user + 1], 1 / Math.sqrt(count));
            regressors[user] = design.regressors(Source.USER, userColumns[user], pattern, count);
            if (sumsLayout.weighted()) {
                // The count's coefficient is set and not fitted: a newcomer is not like those who stopped at few
                // ratings.
                regressors[user][regressors[user].length - 1] = 0;
            }
            Dense.addOuter(gram, 0, 1, regressors[user]);
            for (int n = starts[user]; n < starts[user + 1] && hasColumns && !sumsLayout.weighted(); n++) {
                fillColumns(user, n);
                Dense.addOuter(result[items[n]], Design.PATTERN_WIDTH, 1, x);
            }
        }
        product.copyInto(result);
        return result;
    }

    /** Returns the sums per item, which the next call overwrites. */
    double[][] iterate(Parameters parameters, double[][] rows, PriorSums totals) {
        return pass(parameters, rows, totals, new BitSet(), user -> {});
    }

    /** The same without some users. Each item's {@link RecentLevels} follow its sums. */
    double[][] holdOut(Parameters parameters, double[][] rows, BitSet left) {
        RecentLevels levels = new RecentLevels(parameters.tuning().drift(), rows.length, design.itemDim);
        return levels.after(pass(parameters, rows, new PriorSums(design, Source.USER), left, user -> {
            for (int n = starts[user + 1] - 1; n >= starts[user] && levels.counts(days[n]); n--) {
                double target = hasColumns ? withoutFixedPart(user, n, parameters.beta()) : values.get(n);
                levels.add(items[n], days[n], k, target - mean[design.rank]);
            }
        }));
    }

    private double[][] pass(Parameters parameters, double[][] rows, PriorSums totals, BitSet left, IntConsumer solved) {
        // A user's squares would lose their digits to ratings that lie far from zero.
        double origin = sumsLayout.weighted() ? parameters.ratings().mean() : 0;
        itemSums.begin();
        userSums.begin(rows, origin);
        for (int user = 0; user < regressors.length; user++) {
            breather.run();
            if (left.get(user)) {
                itemSums.addRater(new double[k.length], new double[userMoments.length], 0, 0);
                continue;
            }
            gather(user, parameters.beta(), rows);
            solve(parameters, user, origin, totals);
            scatter(user, parameters.beta());
            solved.accept(user);
        }
        itemSums.finish();
        return itemSums.rows;
    }

    private void gather(int user, double[] beta, double[][] rows) {
        if (!hasColumns) {
            userSums.addAll(items, values, starts[user], starts[user + 1]);
            return;
        }
        Arrays.fill(coupling, 0);
        for (int n = starts[user]; n < starts[user + 1]; n++) {
            int item = items[n];
            double target = withoutFixedPart(user, n, beta);
            if (hasSlopes) {
                double[] row = rows[item];
                target -= Dense.dot(z, 1, row, design.rank + 1, design.slopeWidth());
                double itemVariance = Dense.quadratic(row, layout.effectCovarianceAt(), z);
                Dense.addOuter(coupling, 0, itemVariance / row[layout.noiseAt()] / row[layout.noiseAt()], z);
            }
            userSums.add(item, rows, z, target);
        }
    }

    private void solve(Parameters parameters, int user, double origin, PriorSums totals) {
        Prior prior = parameters.userPrior();
        double[] w = regressors[user];
        int dim = design.userDim;
        // C = (Σ⁻¹ + P)⁻¹;  m = C (Σ⁻¹ A w + h)
        double[] priorMean = prior.mean(w);
        if (sumsLayout.weighted()) {
            priorMean[design.rank] -= origin;
        }
        double[] shift = Dense.multiply(prior.precision, priorMean, new double[dim]);
        double squares = Dense.dot(priorMean, shift);
        System.arraycopy(prior.precision, 0, precision, 0, precision.length);
        squares += userSums.drainInto(precision, shift);
        double logDeterminant = inverter.invert(precision, covariance);
        Dense.multiply(covariance, shift, mean);
        // Q = (A w)' Σ⁻¹ A w + Σ E[r²] / ψ − m' C⁻¹ m
        squares -= Dense.dot(mean, shift);
        for (int c = 0; c < dim; c++) {
            shift[c] = mean[c] - priorMean[c];
        }
        if (hasSlopes) {
            widened = Coupling.widen(covariance, Dense.unpack(coupling, 0, dim), dim);
        }
        if (sumsLayout.weighted()) {
            int count = starts[user + 1] - starts[user];
            UserWeight own =
                    UserWeight.of(squares, count, parameters.tuning().noise().centre());
            weight = own.weight();
            mean[design.rank] += origin;
            totals.add(shift, covariance, logDeterminant, w, own);
        } else {
            totals.add(shift, widened, logDeterminant, w);
        }
    }

    private void scatter(int user, double[] beta) {
        double intercept = design.userEffects > 0 ? mean[design.rank] : 0;
        if (!hasSlopes) {
            describeUser();
        }
        for (int n = starts[user]; n < starts[user + 1] && hasColumns; n++) {
            double[] row = itemSums.rows[items[n]];
            double target = withoutFixedPart(user, n, beta) - Dense.dot(z, 1, mean, design.rank + 1, z.length - 1);
            if (hasSlopes) {
                describeUser();
            }
            addFixedColumns(row, target - intercept);
            itemSums.setTarget(n, target);
            if (hasSlopes) {
                Dense.addOuter(row, sumsLayout.couplingAt(), Dense.quadratic(covariance, z), z);
                itemSums.addRater(k, userMoments, intercept, 1);
            }
        }
        if (!hasSlopes) {
            double root = Math.sqrt(weight);
            for (int c = 0; c < k.length; c++) {
                scaledK[c] = root * k[c];
            }
            itemSums.addRater(scaledK, userMoments, intercept, root);
        }
    }

    private void addFixedColumns(double[] row, double rho) {
        for (int r = 0; r < x.length; r++) {
            row[sumsLayout.fixedAt() + r] += weight * x[r] * rho;
        }
        for (int c = 0; c < k.length; c++) {
            for (int r = 0, at = sumsLayout.crossAt() + c; r < x.length; r++, at += k.length) {
                row[at] += weight * x[r] * k[c];
            }
        }
        if (sumsLayout.weighted()) {
            Dense.addOuter(row, sumsLayout.gramAt(), weight, x);
        }
    }

    /** The part of a rating's sums that does not depend on its value. */
    private void describeUser() {
        int rank = design.rank;
        int dim = design.userDim;
        // k = (E f, z);  E[k k'] = k k' + diag(Cov f, 0)
        System.arraycopy(mean, 0, k, 0, rank);
        System.arraycopy(z, 0, k, rank, design.itemEffects);
        Arrays.fill(userMoments, 0);
        Dense.addOuter(userMoments, sumsLayout.momentsAt(), weight, k);
        int at = sumsLayout.momentsAt();
        for (int r = 0; r < rank; r++) {
            for (int c = 0; c <= r; c++) {
                userMoments[at++] += covariance[r * dim + c];
            }
            // E[f ρ] = E f E ρ − Cov(f, z'a)
            userMoments[r] = -Dense.dot(covariance, r * dim + rank, z, 0, design.userEffects);
        }
        // E[ρ²] = (E ρ)² + z' Cov(a) z
        for (int r = 0; r < design.userEffects; r++) {
            userMoments[sumsLayout.squaresAt()] +=
                    z[r] * Dense.dot(widened, (rank + r) * dim + rank, z, 0, design.userEffects);
        }
    }

    /** y − x'β, leaving the rating's x and z in place. */
    private double withoutFixedPart(int user, int n, double[] beta) {
        fillColumns(user, n);
        return values.get(n) - Dense.dot(x, beta);
    }

    private void fillColumns(int user, int n) {
        double[] context = contextColumns.length == 0 ? NO_COLUMNS : contextColumns[contexts[n]];
        design.fill(userColumns[user], itemColumns[items[n]], context, x, z);
    }
}
