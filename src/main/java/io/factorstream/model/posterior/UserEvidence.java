package io.factorstream.model.posterior;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.Inverter;
import io.factorstream.model.version.Drift;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Prior;
import io.factorstream.model.version.Tuning;
import java.util.Arrays;
import java.util.List;

/**
 * The incremental E-step: a user's ratings under one version, as sums that a rating is added to or taken from in
 * constant time. Not thread-safe.
 */
public final class UserEvidence {
    private final ModelVersion version;
    private final Design design;
    private final Tuning tuning;
    private final double[] covariates;
    private final RecentRatings recent;

    /**
     * Σ g r / ψ, then Σ E[g g'] / ψ packed, then Σ e. As far as the version has a use for them, Σ E[(r − the mean rating)²] / ψ and the count of each value follow.
     */
    private final double[] sums;

    private final int precisionAt;
    private final int patternAt;
    private final int squaresAt;
    private final int givenAt;
    private int count;

    public UserEvidence(ModelVersion version, Attributes attributes) {
        this(version, attributes, 0, new double[width(version)], List.of());
    }

    /** Resumes from what {@link #count()}, {@link #sums()} and {@link #recent()} gave under the same version. */
    public UserEvidence(
            ModelVersion version, Attributes attributes, int count, double[] sums, List<RecentRatings.Entry> recent) {
        this.version = version;
        this.design = version.design();
        this.covariates = design.encoding(Source.USER).encode(attributes);
        this.count = count;
        this.sums = sums.clone();
        this.recent = new RecentRatings(recent);
        this.precisionAt = design.userDim;
        this.tuning = version.parameters().tuning();
        this.patternAt = precisionAt + Dense.packedSize(design.userDim);
        this.squaresAt = patternAt + Design.PATTERN_WIDTH;
        this.givenAt = sums.length - tuning.values().values().size();
    }

    public static UserEvidence of(ModelVersion version, Attributes attributes, Iterable<Rating> ratings) {
        UserEvidence evidence = new UserEvidence(version, attributes);
        ratings.forEach(evidence::add);
        return evidence;
    }

    /** The length of {@link #sums()} under this version. */
    public static int width(ModelVersion version) {
        int dim = version.design().userDim;
        Tuning tuning = version.parameters().tuning();
        return dim
                + Dense.packedSize(dim)
                + Design.PATTERN_WIDTH
                + (tuning.noise().isPerUser() ? 1 : 0)
                + tuning.values().values().size();
    }

    public void add(Rating rating) {
        double target = accumulate(rating, 1);
        recent.add(new RecentRatings.Entry(rating.itemId(), rating.timestamp(), target), count++);
    }

    /** Takes out a rating that was added. Check {@link #isWhole()} afterwards. */
    public void remove(Rating rating) {
        accumulate(rating, -1);
        recent.remove(rating.itemId());
        if (--count == 0) {
            Arrays.fill(sums, 0);
        }
    }

    /** False once removals have used up the list of newest ratings; then start again from the stored ratings. */
    public boolean isWhole() {
        return recent.isEnoughFor(count);
    }

    private double accumulate(Rating rating, int sign) {
        ItemFactors item = version.evidenceItem(rating.itemId());
        PairTerms terms = PairTerms.of(version.parameters(), covariates, item, rating.context());
        double weight = sign / item.noise();
        double target = rating.value() - terms.offset();
        // h += g r / ψ
        Dense.add(sums, weight * target, terms.g());
        // P += (g g' + diag(Var l, 0)) / ψ
        Dense.addOuter(sums, precisionAt, weight, terms.g());
        for (int c = 0; c < design.rank; c++) {
            sums[precisionAt + Dense.diagonalAt(c)] += weight * item.loadingVariance(c);
        }
        for (int c = 0; c < Design.PATTERN_WIDTH; c++) {
            sums[patternAt + c] += sign * item.pattern(c);
        }
        if (tuning.noise().isPerUser()) {
            double centred = target - version.parameters().ratings().mean();
            sums[squaresAt] += weight * (centred * centred + item.effectCovariance(0, 0) - overcount(rating, item));
        }
        int position = tuning.values().values().positionOf(rating.value());
        if (position >= 0) {
            sums[givenAt + position] += sign;
        }
        return target;
    }

    /**
     * An item was fitted to its older ratings, so their errors lack its uncertainty, and the expectation adds it. A newer rating's error holds it already.
     */
    private double overcount(Rating rating, ItemFactors item) {
        if (rating.timestamp() <= tuning.drift().newest() && item.count() > 0) {
            return 0;
        }
        double variance = item.effectCovariance(0, 0);
        for (int c = 0; c < design.rank; c++) {
            variance +=
                    item.loadingVariance(c) * version.parameters().userPrior().covariance(c, c);
        }
        return 2 * variance;
    }

    public UserPosterior posterior() {
        int dim = design.userDim;
        Prior prior = version.parameters().userPrior();
        double[] pattern = Arrays.copyOfRange(sums, patternAt, squaresAt);
        double[] mean = priorMean(pattern);
        double[] precision = Dense.unpack(sums, precisionAt, dim);
        // m = A w + C (h − P A w)
        double[] surprise = Dense.multiply(precision, mean, new double[dim]);
        for (int c = 0; c < dim; c++) {
            surprise[c] = sums[c] - surprise[c];
        }
        double squares = tuning.noise().isPerUser() ? squaresAbout(mean, precision, surprise) : 0;
        // C = (Σ⁻¹ + P)⁻¹
        Dense.add(precision, prior.precision);
        double[] covariance = new double[dim * dim];
        Inverter.of(dim).invert(precision, covariance);
        double[] move = Dense.multiply(covariance, surprise, new double[dim]);
        Dense.add(mean, move);
        if (tuning.noise().isPerUser()) {
            // Σ E[ε²] / ψ: the squares at m, and tr(P C) = dim − tr(Σ⁻¹ C)
            double atMean = squares - Dense.dot(surprise, move) - Dense.quadratic(prior.precision, move);
            squares = Math.max(0, atMean + dim - Dense.dot(prior.precision, covariance));
        }
        double weight = version.parameters().recencyWeight();
        Drift drift = tuning.drift();
        RecentRatings.Errors errors = weight == 0 && drift.users() == 0
                ? RecentRatings.Errors.NONE
                : recent.errors(drift.users() == 0 ? Drift.NONE : drift, version, mean);
        Habits habits = new Habits(
                tuning.noise().of(squares, count),
                drift.users() * (errors.sitting() + errors.earlier()),
                drift,
                Arrays.copyOfRange(sums, givenAt, sums.length));
        double recentShift =
                weight * (drift.quick() ? errors.lastMinutes() : errors.sitting()) + drift.users() * errors.earlier();
        return new UserPosterior(
                count, mean, covariance, pattern, covariates, recentShift, recent.lastTimestamp(), habits);
    }

    /** Σ E[(r − g'm)²] / ψ, given h − P m. It is taken about the mean rating, where rounding costs least. */
    private double squaresAbout(double[] mean, double[] precision, double[] surprise) {
        double[] centred = mean.clone();
        centred[design.rank] -= version.parameters().ratings().mean();
        return sums[squaresAt] - 2 * Dense.dot(centred, surprise) - Dense.quadratic(precision, centred);
    }

    /** What the shifts of {@code posterior} are made of. */
    public RecentRatings.Errors recentErrors(UserPosterior posterior) {
        return recent.errors(tuning.drift(), version, posterior.mean());
    }

    private double[] priorMean(double[] pattern) {
        return version.parameters().userPriorMean(covariates, pattern, count);
    }

    public int count() {
        return count;
    }

    public double[] sums() {
        return sums.clone();
    }

    public List<RecentRatings.Entry> recent() {
        return recent.entries();
    }
}
