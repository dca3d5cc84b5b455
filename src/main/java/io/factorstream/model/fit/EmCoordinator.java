package io.factorstream.model.fit;

import io.factorstream.model.RatingScale;
import io.factorstream.model.covariates.Census;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.fit.Round.Phase;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.tuning.RankLadder;
import io.factorstream.model.tuning.Tuner;
import io.factorstream.model.version.Drift;
import io.factorstream.model.version.FitReport;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Parameters;
import io.factorstream.model.version.RatingSummary;
import io.factorstream.model.version.StartingPoint;
import io.factorstream.model.version.Tuning;
import io.factorstream.model.version.UserNoise;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Leads one sweep: turns each round's totals into the next round, until it has a {@link Verdict}. */
public final class EmCoordinator {
    private static final int COLD_PATTERN_ROUNDS = 8;
    private static final int WARM_PATTERN_ROUNDS = 2;

    /** Random loadings explain nothing yet, and covariances fitted to them would switch the factors off. */
    private static final int ITERATIONS_WITH_HELD_COVARIANCES = 8;

    /** Factors that smaller data could not support stay off under warm starts, so growth forces a cold one. */
    private static final double GROWTH_FOR_COLD_START = 1.5;

    private static final int MAX_NOTES = 100;
    private static final double[] NO_TRANSFORM = {};

    private final ModelSpec spec;
    private final ModelVersion served;
    private final List<String> notes = new ArrayList<>();
    private final List<Double> objective = new ArrayList<>();
    private final boolean warm;
    private final Tuning untuned;
    private Round round;
    private @Nullable PatternBasis basis;
    private @Nullable MStep maximiser;
    private @Nullable Verdict verdict;
    private boolean converged;

    /** The end of a sweep: a version to publish, unless {@code refusal} says why it must not be. */
    public record Verdict(
            Parameters parameters,
            FitReport report,
            @Nullable String refusal) {}

    /** Whether a sweep continues from the served version, when that was fitted with the same options. */
    public enum Start {
        /** Unless the data has grown or shrunk a lot since the last cold start. */
        AUTOMATIC,
        WARM,
        COLD
    }

    /** {@code census} merges every shard's. */
    public EmCoordinator(ModelSpec spec, RatingScale scale, Census census, ModelVersion served, Start start) {
        this.spec = spec;
        this.served = served;
        RatingSummary ratings = RatingSummary.of(scale, census);
        Parameters before = served.parameters();
        Design described = census.design(spec, notes::add);
        this.warm = before.follows(spec)
                && startsWarm(described.withRank(before.spec().rank()), ratings, start);
        Design design = described.withRank(warm ? before.spec().rank() : RankLadder.first(spec, before));
        UserNoise noise = UserNoise.untuned(warm ? before.tuning().noise().centre() : 1);
        this.untuned = new Tuning(
                RankLadder.isOpen(spec, before),
                0,
                spec.learnsPriors() ? noise : UserNoise.SHARED,
                Drift.over(census.times),
                census.values.normalModel(scale));
        Phase first = ratings.count() == 0 ? Phase.PREPARE : Phase.PATTERN;
        this.round = new Round(first, 0, StartingPoint.cold(design, ratings).withTuning(untuned), warm, NO_TRANSFORM);
    }

    private boolean startsWarm(Design design, RatingSummary ratings, Start start) {
        Parameters before = served.parameters();
        boolean possible = before.design().userDim == design.userDim
                && before.ratings().scale().equals(ratings.scale())
                && Math.min(before.ratings().count(), ratings.count()) > 0;
        double growth = (double) ratings.count() / served.report().ratingsAtColdStart();
        boolean similar = Math.max(growth, 1 / growth) < GROWTH_FOR_COLD_START;
        return possible && (start == Start.WARM || (start == Start.AUTOMATIC && similar));
    }

    /** The round that the shards should run now. */
    public Round round() {
        return round;
    }

    /** Null until the last round has been accepted. */
    public @Nullable Verdict verdict() {
        return verdict;
    }

    /** The objective after each iteration so far. */
    public List<Double> objective() {
        return List.copyOf(objective);
    }

    /** Takes every shard's rows of totals for the current round. */
    public void accept(List<double[]> userTotals, List<double[]> itemTotals) {
        if (round.phase() == Phase.TUNE) {
            next(Phase.CHECK, 0, Tuner.tune(round.parameters(), userTotals));
            return;
        }
        double[] users = sum(userTotals);
        double[] items = sum(itemTotals);
        switch (round.phase()) {
            case PATTERN -> {
                int done = round.step() + 1;
                boolean more = done < (warm ? WARM_PATTERN_ROUNDS : COLD_PATTERN_ROUNDS);
                basis = new PatternBasis(items);
                double[] transform = more ? basis.orthonormaliser() : basis.weighted();
                round = new Round(more ? Phase.PATTERN : Phase.PREPARE, done, round.parameters(), warm, transform);
            }
            case PREPARE -> prepare(users, items);
            case ITERATE -> iterate(users, items);
            case HOLD_OUT ->
                next(Phase.TUNE, 0, Objects.requireNonNull(maximiser).forServing(round.parameters(), items));
            default -> verdict = judge(users, items[0]);
        }
    }

    private static double[] sum(List<double[]> parts) {
        double[] total = new double[parts.get(0).length];
        parts.forEach(part -> Dense.add(total, part));
        return total;
    }

    private void prepare(double[] users, double[] items) {
        Parameters parameters = round.parameters();
        Design design = parameters.design();
        if (parameters.ratings().count() == 0) {
            converged = true;
            next(Phase.CHECK, 0, parameters);
            return;
        }
        int overlapSize = Design.PATTERN_WIDTH * Design.PATTERN_WIDTH;
        maximiser = new MStep(
                design,
                parameters.ratings(),
                Dense.unpack(users, 0, design.regressorWidth(Source.USER)),
                Dense.unpack(items, overlapSize, design.regressorWidth(Source.ITEM)));
        if (warm) {
            double[] overlap = Objects.requireNonNull(basis).coordinates(items);
            int servedItemsAt = overlapSize + Dense.packedSize(design.regressorWidth(Source.ITEM));
            parameters = maximiser
                    .forFitting(
                            StartingPoint.warm(
                                    served.parameters().withFirstRating(0), design, parameters.ratings(), overlap),
                            Arrays.copyOfRange(items, servedItemsAt, items.length))
                    .withTuning(untuned);
        }
        next(Phase.ITERATE, 0, parameters);
    }

    private void iterate(double[] users, double[] items) {
        boolean hold = !warm && spec.learnsPriors() && round.step() < ITERATIONS_WITH_HELD_COVARIANCES;
        MStep step = Objects.requireNonNull(maximiser);
        MStep.Result result = step.update(round.parameters(), users, items, hold);
        if (!objective.isEmpty() && !hold) {
            double gain = result.objective() - objective.get(objective.size() - 1);
            converged = Math.abs(gain)
                    < spec.tolerance() * round.parameters().ratings().count();
        }
        objective.add(result.objective());
        if (!Double.isFinite(result.objective()) || !result.parameters().isFinite()) {
            verdict =
                    new Verdict(round.parameters(), report(), "the fit is not finite at iteration " + objective.size());
        } else if (converged || objective.size() >= spec.maxIterations()) {
            finish(step, result.parameters(), users, items);
        } else {
            next(Phase.ITERATE, objective.size(), result.parameters());
        }
    }

    private void finish(MStep step, Parameters fitted, double[] users, double[] items) {
        Design design = fitted.design();
        ItemTotals at = ItemTotals.of(design);
        int rank = untuned.rankChosen() && !warm
                ? RankLadder.next(
                        fitted,
                        Dense.unpack(items, at.userMomentsAt(), at.dim()),
                        Dense.unpack(items, at.itemMomentsAt(), at.dim()))
                : design.rank;
        if (rank != design.rank) {
            objective.clear();
            converged = false;
            next(
                    Phase.PREPARE,
                    0,
                    StartingPoint.cold(design.withRank(rank), fitted.ratings()).withTuning(untuned));
        } else if (spec.learnsPriors()) {
            next(Phase.HOLD_OUT, objective.size(), step.atAverageNoise(fitted, users));
        } else {
            next(Phase.CHECK, 0, fitted);
        }
    }

    private void next(Phase phase, int step, Parameters parameters) {
        round = new Round(phase, step, parameters, warm, NO_TRANSFORM);
    }

    private Verdict judge(double[] replay, double itemsNotFinite) {
        Parameters parameters = round.parameters();
        String refusal = null;
        if (itemsNotFinite > 0 || !Dense.isFinite(replay) || !parameters.isFinite()) {
            refusal = "the fitted items or their predictions are not finite";
        } else if (Replay.isClearlyWorse(replay, parameters, served)) {
            refusal = String.format(
                    Locale.ROOT,
                    "its mean squared error on a sample of users is %.4g, against %.4g for the served version",
                    Replay.candidateError(replay),
                    Replay.servedError(replay));
        }
        return new Verdict(parameters, report(), refusal);
    }

    private FitReport report() {
        long coldSize = warm
                ? served.report().ratingsAtColdStart()
                : round.parameters().ratings().count();
        return new FitReport(objective, converged, warm, coldSize, notes.subList(0, Math.min(MAX_NOTES, notes.size())));
    }
}
