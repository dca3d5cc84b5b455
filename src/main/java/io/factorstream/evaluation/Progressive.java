package io.factorstream.evaluation;

import io.factorstream.inference.Covariates;
import io.factorstream.inference.TrainingSet;
import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import io.factorstream.model.arrival.HeldItems;
import io.factorstream.model.arrival.LiveUser;
import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.choice.PlainLists;
import io.factorstream.model.choice.RankedItem;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.posterior.Forecast;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.ranking.ChoiceRecommender;
import io.factorstream.model.values.ValueSet;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Walks through ratings and events in time order, predicting each from those before it and then learning it. */
public final class Progressive {
    public static final int DEFAULT_LISTS = 20_000;

    /** Events without times are taken as this many milliseconds apart, which trends can tell. */
    private static final long UNTIMED_STEP = 1000;

    private final ModelSpec spec;
    private final ActionWeights actions;
    private final @Nullable RatingScale givenScale;
    private final Map<String, Attributes> users;
    private final Map<String, Attributes> items;

    private int mostLists = DEFAULT_LISTS;

    /** {@code sweeps} includes those whose fit was refused, and {@code rank} is the last version's. */
    public record Result(Scores scores, ListComparison lists, int sweeps, int refusedSweeps, int rank) {}

    /** Without a scale it is 1:5 while the ratings so far fit in that, and afterwards their range. */
    public Progressive(
            ModelSpec spec,
            @Nullable RatingScale scale,
            ActionWeights actions,
            Map<String, Attributes> users,
            Map<String, Attributes> items) {
        this.spec = spec;
        this.actions = actions;
        this.givenScale = scale;
        this.users = users;
        this.items = items;
    }

    /** Of more first events than this, an even sample is ranked. With none, no choice model is fitted. */
    public Progressive rankingAtMost(int lists) {
        this.mostLists = lists;
        return this;
    }

    /** Throws if a named covariate is unusable in these ratings, and returns the notes on the others. */
    public List<String> checkCovariates(RatingTable distinctPairs) {
        return Covariates.survey(spec, new TrainingSet(distinctPairs, users, items))
                .report()
                .notes();
    }

    /**
     * Unless {@code timed}, the rows' order is the time. In the second half, the first event of each pair is also ranked from
     * the rows before it; a rating is, if it is at least {@code relevantFrom}. {@code listener} hears of each rating as it is
     * scored, and {@code progress} of the rows done.
     */
    public Result run(
            Log log, boolean timed, double relevantFrom, BiConsumer<Rating, Forecast> listener, IntConsumer progress) {
        DoubleSummaryStatistics seen = new DoubleSummaryStatistics();
        RatingScale scale = scale(seen);
        LiveModel model = new LiveModel(spec, scale, actions, users, items);
        Errors errors = new Errors();
        Errors ofMean = new Errors();
        Histories histories = new Histories();
        ValueSet values = valuesOf(log.ratings());
        BreakdownBuilder breakdown = new BreakdownBuilder(values, lastScale(log.ratings()));
        int[] order = log.timeOrder(timed);
        BitSet ranked = toRank(log, order, relevantFrom);
        ListComparison lists = new ListComparison(0);
        for (int step = 0; step < order.length; step++) {
            int row = order[step];
            model.sweepIfDue(scale, mostLists == 0 ? Long.MAX_VALUE : order.length / 2 - step);
            LiveUser user = model.user(log.userId(row));
            long time = timed ? log.timestamp(row) : row + 1L;
            if (ranked.get(step)) {
                rank(model, user, log.itemId(row), lists);
            }
            if (log.isRating(row)) {
                Rating rating = log.ratings().get(row);
                Forecast forecast =
                        forecast(model.predictor(), user, rating, time, scale).over(values);
                errors.add(rating.value(), forecast.prediction());
                ofMean.add(rating.value(), seen.getCount() == 0 ? (scale.min() + scale.max()) / 2 : seen.getAverage());
                if (step >= order.length / 2) {
                    breakdown.add(
                            rating.value(),
                            forecast,
                            histories.ofUser(rating.userId()),
                            histories.ofItem(rating.itemId()));
                }
                histories.add(rating);
                listener.accept(rating, forecast);
                user.rate(
                        new Rating(rating.userId(), rating.itemId(), rating.value(), time, rating.context()), () -> {});
                seen.accept(rating.value());
                scale = scale(seen);
            } else {
                Interaction event = log.event(row);
                user.interact(new Interaction(
                        event.userId(), event.itemId(), event.action(), timed ? time : UNTIMED_STEP * time));
            }
            progress.accept(step + 1);
        }
        return new Result(
                new Scores(errors, ofMean, breakdown.build()),
                new ListComparison(
                        lists.model(),
                        lists.popularity(),
                        lists.trend(),
                        model.choices().size()),
                model.sweeps(),
                model.refusedSweeps(),
                model.predictor().version().design().rank);
    }

    private static Forecast forecast(Predictor predictor, LiveUser user, Rating rating, long time, RatingScale scale) {
        Prediction served = predictor.predict(user.posterior(), rating.itemId(), rating.context(), time);
        // The scale may have grown since the served version was fitted.
        return predictor.forecast(
                user.posterior(),
                new Prediction(scale.clip(served.unclippedMean()), served.unclippedMean(), served.stddev()));
    }

    /** What the forecasts of these ratings give probabilities of. */
    public ValueSet valuesOf(RatingTable ratings) {
        return Scores.valuesOf(lastScale(ratings), ratings);
    }

    private RatingScale lastScale(RatingTable ratings) {
        return scale(
                IntStream.range(0, ratings.size()).mapToDouble(ratings::value).summaryStatistics());
    }

    /** The steps at which a list is made. */
    private BitSet toRank(Log log, int[] order, double relevantFrom) {
        Map<String, Set<String>> taken = new HashMap<>();
        IntArrayList firsts = new IntArrayList();
        for (int step = 0; step < order.length; step++) {
            int row = order[step];
            double weight =
                    log.isRating(row) ? 1 : actions.weightOf(log.event(row).action());
            boolean first = weight != 0
                    && taken.computeIfAbsent(log.userId(row), id -> new HashSet<>())
                            .add(log.itemId(row));
            if (first
                    && step >= order.length / 2
                    && (log.isRating(row) ? log.ratings().value(row) >= relevantFrom : weight > 0)) {
                firsts.add(step);
            }
        }
        BitSet ranked = new BitSet();
        int count = Math.min(mostLists, firsts.size());
        IntStream.range(0, count).forEach(n -> ranked.set(firsts.getInt((int) ((long) n * firsts.size() / count))));
        return ranked;
    }

    private static void rank(LiveModel model, LiveUser user, String itemId, ListComparison lists) {
        LiveChoices choices = model.choices();
        HeldItems held = user.held();
        Predicate<String> eligible = id -> !held.isTaken(id);
        ChoiceRecommender recommender = new ChoiceRecommender(
                choices, held.history(), model.predictor(), user.posterior(), Attributes.NONE, UserPosterior.NO_TIME);
        lists.model().add(ids(recommender.ranker().top(ListScores.LENGTH, held::isTakenAt, eligible)), Set.of(itemId));
        lists.popularity().add(ids(PlainLists.mostTaken(choices, ListScores.LENGTH, eligible)), Set.of(itemId));
        lists.trend().add(ids(PlainLists.trending(choices, ListScores.LENGTH, eligible)), Set.of(itemId));
    }

    private static List<String> ids(List<RankedItem> list) {
        return list.stream().map(RankedItem::itemId).toList();
    }

    private RatingScale scale(DoubleSummaryStatistics seen) {
        if (givenScale != null) {
            return givenScale;
        }
        RatingScale stars = RatingScale.FIVE_STARS;
        boolean fits = seen.getCount() == 0 || (stars.contains(seen.getMin()) && stars.contains(seen.getMax()));
        return fits ? stars : new RatingScale(seen.getMin(), seen.getMax());
    }
}
