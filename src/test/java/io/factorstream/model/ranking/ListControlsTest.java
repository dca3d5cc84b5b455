package io.factorstream.model.ranking;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.Sample;
import io.factorstream.model.arrival.Pair;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.version.ModelVersion;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Boosts, quotas and the dial, each against a pass over every item. */
class ListControlsTest {
    private static final Comparator<ScoredItem> BEST_FIRST =
            Comparator.comparingDouble(ScoredItem::score).reversed().thenComparing(ScoredItem::itemId);
    private static final ModelVersion MODEL = Sample.fitted(Sample.spec(ModelKind.HIERARCHICAL));
    private static final Prediction ANY =
            new Predictor(MODEL).predict(Sample.SMALL.posterior(MODEL, "u1"), "none", Attributes.NONE, 0);
    private static final List<ScoreScale> SCALES =
            List.of(ScoreScale.LOGARITHMS, ScoreScale.CHANCES, ScoreScale.ofRatings(RatingScale.FIVE_STARS));

    private static List<ScoredItem> items(Random random, int count) {
        return IntStream.range(0, count)
                .mapToObj(n -> new ScoredItem("" + n, 5 * random.nextDouble(), ANY))
                .sorted(BEST_FIRST)
                .toList();
    }

    private static ItemSource sourceOf(List<ScoredItem> items) {
        return (limit, eligible) -> items.stream()
                .filter(item -> eligible.test(item.itemId()))
                .limit(limit)
                .toList();
    }

    @Test
    void aBoostedListIsTheTopOfAllItemsRescored() {
        Random random = new Random(1);
        for (int round = 0; round < 300; round++) {
            List<ScoredItem> items = items(random, random.nextInt(400));
            ScoreScale scale = SCALES.get(round % 3);
            int rarity = 1 + random.nextInt(100);
            double up = 8 * random.nextDouble();
            double down = -8 * random.nextDouble();
            ToDoubleFunction<String> factor =
                    id -> (Integer.parseInt(id) % rarity == 0 ? up : 0) + (id.endsWith("0") ? 0 : down);
            Predicate<String> eligible = id -> !id.startsWith("3");
            int limit = 1 + random.nextInt(30);

            assertThat(new Boosted(sourceOf(items), scale, factor, up).top(limit, eligible))
                    .isEqualTo(items.stream()
                            .filter(item -> eligible.test(item.itemId()))
                            .map(item -> item.at(scale.lifted(item.score(), factor.applyAsDouble(item.itemId()))))
                            .sorted(BEST_FIRST)
                            .limit(limit)
                            .toList());
        }
    }

    @Test
    void aVariedPageGivesEachPlaceToTheBestItemThatHasRoom() {
        Random random = new Random(2);
        for (int round = 0; round < 120; round++) {
            double dial = round % 2 == 0 ? 0 : random.nextDouble();
            // The dial chooses among the best 200, and quotas among all.
            List<ScoredItem> items = items(random, random.nextInt(dial == 0 ? 900 : 200));
            ScoreScale scale = SCALES.get(round % 3);
            int most = 1 + random.nextInt(3);
            int limit = 1 + random.nextInt(20);
            VariedPage page = new VariedPage(
                    scale,
                    new Quotas(
                            Map.of("tags", most),
                            id -> Attributes.of(id.endsWith("77") ? Map.of() : Map.of("tags", tags(id)))),
                    dial,
                    (id, others) ->
                            others.stream().collect(Collectors.toMap(other -> other, other -> likeness(id, other))));

            List<ScoredItem> expected = new ArrayList<>();
            for (int place = 0; place < limit; place++) {
                items.stream()
                        .filter(item -> hasRoom(item.itemId(), expected, most))
                        .map(item -> {
                            double closest = expected.stream()
                                    .mapToDouble(above -> likeness(above.itemId(), item.itemId()))
                                    .max()
                                    .orElse(0);
                            return item.at(
                                    scale.lifted(item.score(), -VariedPage.FULL_PENALTY * dial * closest * closest));
                        })
                        .min(BEST_FIRST)
                        .ifPresent(expected::add);
            }
            assertThat(page.fill(sourceOf(items), limit, id -> true)).isEqualTo(expected);
        }
    }

    private static List<String> tags(String id) {
        return id.endsWith("77") ? List.of() : List.of("a" + Integer.parseInt(id) % 7, "b" + Integer.parseInt(id) % 11);
    }

    private static double likeness(String one, String other) {
        return Math.abs(Math.cos(Integer.parseInt(one) - Integer.parseInt(other)));
    }

    private static boolean hasRoom(String id, List<ScoredItem> page, int most) {
        return page.stream().noneMatch(item -> item.itemId().equals(id))
                && tags(id).stream()
                        .allMatch(tag -> page.stream()
                                        .filter(item -> tags(item.itemId()).contains(tag))
                                        .count()
                                < most);
    }

    @Test
    void anItemIsIgnoredIfNothingFollowedItsLastShowing() {
        Map<String, Pair> pairs = Pair.byItem(
                List.of(new Rating("u", "rated", 4, 6, Attributes.NONE)),
                List.of(
                        new Interaction("u", "rated", "shown", 5),
                        new Interaction("u", "clicked", "shown", 5),
                        new Interaction("u", "clicked", "view", 5),
                        new Interaction("u", "again", "buy", 1),
                        new Interaction("u", "again", "shown", 7),
                        new Interaction("u", "twice", "shown", 2),
                        new Interaction("u", "twice", "impression", 9)));

        assertThat(Ignored.among(pairs, ActionWeights.parse("impression=0")))
                .isEqualTo(Map.of("again", 7L, "twice", 9L));
    }
}
