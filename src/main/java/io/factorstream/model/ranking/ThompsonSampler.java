package io.factorstream.model.ranking;

import io.factorstream.model.Attributes;
import io.factorstream.model.TopList;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.SeededRandom;
import io.factorstream.model.posterior.PairTerms;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.version.ItemFactors;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;

/**
 * Ranks by the mean rating under one draw from the posterior, so that an item leads about as often as it may be the
 * best. An item's score depends on the seed and its id, and not on the other items: pages of one seed agree.
 */
public final class ThompsonSampler {
    private final Predictor predictor;
    private final UserPosterior user;
    private final Attributes context;
    private final long time;
    private final long seed;
    private final double[] drawnUser;

    public ThompsonSampler(Predictor predictor, UserPosterior user, Attributes context, long time, long seed) {
        this.predictor = predictor;
        this.user = user;
        this.context = context;
        this.time = time;
        this.seed = seed;
        this.drawnUser = draw(user, new SplittableRandom(~seed));
    }

    /** u = m + L ε, where L L' = s C and s is the user's noise. */
    private static double[] draw(UserPosterior user, SplittableRandom random) {
        int dim = user.mean().length;
        double[] drawn = user.mean().clone();
        DMatrixRMaj lower = DMatrixRMaj.wrap(dim, dim, user.covariance().clone());
        if (new CholeskyDecompositionInner_DDRM(true).decompose(lower)) {
            for (int c = 0; c < dim; c++) {
                double normal = Math.sqrt(user.habits().noise()) * random.nextGaussian();
                for (int r = c; r < dim; r++) {
                    drawn[r] += lower.get(r, c) * normal;
                }
            }
        }
        return drawn;
    }

    /** The best {@code limit} of the items that {@code eligible} accepts. Predictions are the ordinary ones. */
    public List<ScoredItem> top(int limit, Predicate<String> eligible) {
        TopList<ScoredItem> best = ScoredItem.best(limit);
        predictor.forEachItem((id, item) -> {
            double score = drawnMean(id, item);
            if (score >= best.bar() && eligible.test(id)) {
                best.offer(new ScoredItem(id, score, predictor.predict(user, item, context, time)));
            }
        });
        return best.toList();
    }

    public ScoredItem score(String itemId) {
        ItemFactors item = predictor.item(itemId);
        return new ScoredItem(itemId, drawnMean(itemId, item), predictor.predict(user, item, context, time));
    }

    private double drawnMean(String id, ItemFactors item) {
        PairTerms terms = PairTerms.of(predictor.version().parameters(), user.covariates(), item, context);
        // Given the user, the item's vector enters through one Gaussian number, so one draw stands for all of it.
        double spread =
                Math.sqrt(predictor.version().parameters().tuning().noise().itemWeight()
                        * item.varianceAlong(drawnUser, terms.z()));
        return terms.offset()
                + Dense.dot(terms.g(), drawnUser)
                + user.shiftAt(time)
                + spread * SeededRandom.of(seed, id).nextGaussian();
    }
}
