package io.factorstream.model.covariates;

import io.factorstream.model.covariates.ModelKind.Part;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What to fit.
 *
 * @param rank the number of factors; zero for a model that has none
 * @param covariates names such as {@code user.age}, {@code item.genres} or, for a rating's context, {@code service};
 *     null for every usable user and item attribute
 * @param slopes the covariates whose effects vary by user and by item
 * @param tolerance EM has converged when an iteration gains less than this in the objective, per rating
 */
public record ModelSpec(
        ModelKind kind,
        int rank,
        boolean perItemNoise,
        long seed,
        @Nullable List<String> covariates,
        List<String> slopes,
        int maxIterations,
        double tolerance,
        RankBy rankBy) {

    /** What settles the rank. Unless it is given, {@code rank} is the least. */
    public enum RankBy {
        GIVEN,
        DATA,
        /** The rank of the served version if that was given, and otherwise the data. */
        SERVED
    }

    public static final int MAX_RANK = 128;

    /** Text for display, and a covariate only by name. */
    private static final String TITLE = "title";

    public ModelSpec {
        if (!kind.has(Part.FACTORS)) {
            rank = 0;
            rankBy = RankBy.GIVEN;
        } else if (rank < 1 || rank > MAX_RANK) {
            throw new IllegalArgumentException("the rank must be from 1 to " + MAX_RANK + ", not " + rank);
        }
        if (rankBy != RankBy.GIVEN && !kind.has(Part.LEARNED_PRIORS)) {
            throw new IllegalArgumentException(
                    "only the model 'hierarchical' can choose its rank; give this one a number");
        }
        if (!slopes.isEmpty() && !kind.has(Part.SLOPES)) {
            throw new IllegalArgumentException("only the model 'slopes' takes slopes, and this is '" + kind + "'");
        }
        if (maxIterations < 1 || maxIterations > 10_000) {
            throw new IllegalArgumentException("iterations must be from 1 to 10000, not " + maxIterations);
        }
        if (!(tolerance >= 0)) {
            throw new IllegalArgumentException("the tolerance must be zero or more, not " + tolerance);
        }
        covariates = covariates == null ? null : List.copyOf(covariates);
        slopes = List.copyOf(slopes);
    }

    /** With a rank that is given. */
    public ModelSpec(
            ModelKind kind,
            int rank,
            boolean perItemNoise,
            long seed,
            @Nullable List<String> covariates,
            List<String> slopes,
            int maxIterations,
            double tolerance) {
        this(kind, rank, perItemNoise, seed, covariates, slopes, maxIterations, tolerance, RankBy.GIVEN);
    }

    /** The kind with its default options, at its least rank. */
    public static ModelSpec of(ModelKind kind) {
        if (kind.has(Part.LEARNED_PRIORS)) {
            return new ModelSpec(kind, 10, false, 1, null, List.of(), 60, 3e-5);
        }
        // Maximum-likelihood loadings of rarely rated items never settle, so those models stop sooner.
        return kind.has(Part.FACTORS)
                ? new ModelSpec(kind, 2, false, 1, null, List.of(), 100, 1e-6)
                : new ModelSpec(kind, 0, false, 1, null, List.of(), 1000, 1e-9);
    }

    public ModelSpec withRank(int value) {
        return new ModelSpec(kind, value, perItemNoise, seed, covariates, slopes, maxIterations, tolerance);
    }

    public ModelSpec withPerItemNoise(boolean value) {
        return new ModelSpec(kind, rank, value, seed, covariates, slopes, maxIterations, tolerance, rankBy);
    }

    public ModelSpec withSeed(long value) {
        return new ModelSpec(kind, rank, perItemNoise, value, covariates, slopes, maxIterations, tolerance, rankBy);
    }

    public ModelSpec withCovariates(@Nullable List<String> value) {
        return new ModelSpec(kind, rank, perItemNoise, seed, value, slopes, maxIterations, tolerance, rankBy);
    }

    public ModelSpec withSlopes(List<String> value) {
        return new ModelSpec(kind, rank, perItemNoise, seed, covariates, value, maxIterations, tolerance, rankBy);
    }

    public ModelSpec withStopping(int iterations, double gainPerRating) {
        return new ModelSpec(kind, rank, perItemNoise, seed, covariates, slopes, iterations, gainPerRating, rankBy);
    }

    public ModelSpec withRankBy(RankBy value) {
        return new ModelSpec(kind, rank, perItemNoise, seed, covariates, slopes, maxIterations, tolerance, value);
    }

    public boolean equalsButForRank(ModelSpec other) {
        return withRank(1).equals(other.withRank(1));
    }

    /** Whether the options ask for this attribute by name. */
    public boolean names(Source source, String attribute) {
        String name = source.qualify(attribute);
        return source == Source.of(name)
                && (slopes.contains(name) || (covariates != null && covariates.contains(name)));
    }

    /** Whether the attribute becomes a covariate if its values allow. */
    public boolean considers(Source source, String attribute) {
        return names(source, attribute) || (covariates == null && source != Source.CONTEXT && !attribute.equals(TITLE));
    }

    public boolean usesContext() {
        return named().anyMatch(name -> Source.of(name) == Source.CONTEXT);
    }

    /** Everything that the options ask for by name. */
    Stream<String> named() {
        return Stream.concat(slopes.stream(), covariates == null ? Stream.empty() : covariates.stream())
                .distinct();
    }

    boolean hasSlopeOn(Column column) {
        return slopes.contains(column.source().qualify(column.attribute()));
    }

    public boolean learnsPriors() {
        return kind.has(Part.LEARNED_PRIORS);
    }
}
