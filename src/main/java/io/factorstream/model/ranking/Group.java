package io.factorstream.model.ranking;

import io.factorstream.model.Attributes;
import io.factorstream.model.TopList;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.posterior.PairTerms;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.Parameters;
import io.factorstream.model.version.RatingSummary;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;

/** Predictions and recommendations for several users who choose together. */
public final class Group {
    private final Predictor predictor;
    private final List<UserPosterior> members;
    private final Strategy strategy;
    private final Attributes context;
    private final long time;

    /** How the members' opinions become the group's. */
    public enum Strategy {
        /** The average of the members' ratings. */
        AVERAGE,
        /** The rating of the member who is expected to like the item least. */
        LEAST_MISERY
    }

    /** Every member's posterior must be under the predictor's version. */
    public Group(Predictor predictor, List<UserPosterior> members, Strategy strategy, Attributes context, long time) {
        if (members.isEmpty()) {
            throw new IllegalArgumentException("a group needs at least one member");
        }
        this.predictor = predictor;
        this.members = List.copyOf(members);
        this.strategy = strategy;
        this.context = context;
        this.time = time;
    }

    public Prediction predict(String itemId) {
        ItemFactors item = predictor.item(itemId);
        return combine(item, predictEach(item));
    }

    /** The best {@code limit} of the items that {@code eligible} accepts, best first. */
    public List<ScoredItem> top(Ranking ranking, int limit, Predicate<String> eligible) {
        TopList<ScoredItem> best = ScoredItem.best(limit);
        predictor.forEachItem((id, item) -> {
            if (ranking != Ranking.BLEND || affinity(item) >= best.bar()) {
                ScoredItem scored = score(ranking, id, item);
                if (scored.score() >= best.bar() && eligible.test(id)) {
                    best.offer(scored);
                }
            }
        });
        return best.toList();
    }

    public ScoredItem score(Ranking ranking, String itemId) {
        return score(ranking, itemId, predictor.item(itemId));
    }

    private ScoredItem score(Ranking ranking, String id, ItemFactors item) {
        List<Prediction> each = predictEach(item);
        Prediction together = combine(item, each);
        double threshold = predictor.version().parameters().ratings().mean();
        double score = switch (ranking) {
            case BLEND -> affinity(item) * pool(each.stream().mapToDouble(own -> own.probabilityAbove(threshold)));
            case RATING -> together.unclippedMean();
            case LOWER_BOUND ->
                strategy == Strategy.AVERAGE
                        ? together.lower()
                        : pool(each.stream().mapToDouble(Prediction::lower));
        };
        return new ScoredItem(id, score, together);
    }

    private double pool(DoubleStream values) {
        return (strategy == Strategy.AVERAGE ? values.average() : values.min()).orElseThrow();
    }

    /** A member's affinities add up to roughly 1 + their ratings; dividing by that gives everyone an equal say. */
    private double affinity(ItemFactors item) {
        RatingSummary ratings = predictor.version().parameters().ratings();
        double sum = 0;
        for (UserPosterior member : members) {
            sum += Recommender.affinity(member, item, ratings) / (1 + member.ratings());
        }
        return sum / members.size();
    }

    private List<Prediction> predictEach(ItemFactors item) {
        return members.stream()
                .map(member -> predictor.predict(member, item, context, time))
                .toList();
    }

    private Prediction combine(ItemFactors item, List<Prediction> each) {
        if (strategy == Strategy.LEAST_MISERY) {
            return each.stream()
                    .min(Comparator.comparingDouble(Prediction::unclippedMean).thenComparingDouble(Prediction::lower))
                    .orElseThrow();
        }
        return new Prediction(
                pool(each.stream().mapToDouble(Prediction::mean)),
                pool(each.stream().mapToDouble(Prediction::unclippedMean)),
                Math.sqrt(varianceOfSum(item, each)) / members.size());
    }

    /** The members' errors are independent, except that all share what is unknown of the item. */
    private double varianceOfSum(ItemFactors item, List<Prediction> each) {
        Parameters parameters = predictor.version().parameters();
        double[] factors = new double[parameters.design().userDim];
        double[] effects = new double[1 + parameters.design().slopeWidth()];
        double itemWeight = parameters.tuning().noise().itemWeight();
        double variance = 0;
        for (int n = 0; n < members.size(); n++) {
            UserPosterior member = members.get(n);
            double[] z =
                    PairTerms.of(parameters, member.covariates(), item, context).z();
            variance += Math.pow(each.get(n).stddev(), 2) - itemWeight * item.varianceAlong(member.mean(), z);
            Dense.add(factors, member.mean());
            Dense.add(effects, z);
        }
        return variance + itemWeight * item.varianceAlong(factors, effects);
    }
}
