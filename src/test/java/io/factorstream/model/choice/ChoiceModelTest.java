package io.factorstream.model.choice;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.factorstream.model.activity.NeighbourRules;
import io.factorstream.model.picks.History;
import io.factorstream.model.picks.Pick;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChoiceModelTest {
    private static final Shop SHOP = new Shop(500, 50, 1);
    private static final ChoiceModel MODEL = SHOP.fit(3);
    private static final LiveChoices ITEMS = new LiveChoices(MODEL);

    @Test
    void theTablesAreTheLargestEntriesOfTheDenseOnes() {
        int size = ITEMS.size();
        double[][] together = new double[size][size];
        double[][] near = new double[size][size];
        int[] takers = new int[size];
        for (List<Pick> own : SHOP.picks.values()) {
            int[] run =
                    own.stream().mapToInt(pick -> ITEMS.numberOf(pick.itemId())).toArray();
            assertThat(run.length).isLessThanOrEqualTo(NeighbourRules.RUN);
            for (int a = 0; a < run.length; a++) {
                takers[run[a]]++;
                for (int b = 0; b < run.length; b++) {
                    together[run[a]][run[b]] += a == b ? 0 : 1 / Math.sqrt(run.length);
                    near[run[a]][run[b]] +=
                            a == b || Math.abs(a - b) > NeighbourRules.STEPS ? 0 : (b > a ? 1 : 0.5) / Math.abs(a - b);
                }
            }
        }
        for (int item = 0; item < size; item++) {
            assertThat(ITEMS.takers(item)).isEqualTo(takers[item]);
            assertRow(false, item, together[item], takers);
            assertRow(true, item, near[item], takers);
        }
    }

    private static void assertRow(boolean near, int item, double[] sums, int[] takers) {
        double[] dense = IntStream.range(0, sums.length)
                .mapToDouble(other -> sums[other] / Math.sqrt((takers[item] + 2.0) * (takers[other] + 2)))
                .toArray();
        List<Double> kept = new ArrayList<>();
        Neighbourhood.forEachNeighbour(ITEMS, near, item, (other, value) -> {
            assertThat((double) value).isCloseTo(dense[other], within(0.003 * dense[other]));
            kept.add(dense[other]);
        });
        double[] largest = Arrays.stream(dense)
                .filter(value -> value > 0)
                .map(value -> -value)
                .sorted()
                .limit(NeighbourRules.LONGEST_ROW)
                .map(value -> -value)
                .toArray();
        assertThat(kept.stream().mapToDouble(Double::doubleValue).toArray()).containsExactly(largest, within(1e-6));
    }

    @Test
    void aTrendIsTheTakersDecayedToTheClock() {
        ChoiceParameters parameters = MODEL.parameters();
        long newest = SHOP.picks.values().stream()
                .flatMap(List::stream)
                .mapToLong(Pick::time)
                .max()
                .orElseThrow();
        assertThat(parameters.clock()).isEqualTo(newest);
        LiveChoices live = new LiveChoices(MODEL);
        String item = SHOP.picks.get("u499").get(0).itemId();
        List<Long> times = new ArrayList<>(SHOP.picks.values().stream()
                .flatMap(List::stream)
                .filter(pick -> pick.itemId().equals(item))
                .map(Pick::time)
                .toList());
        for (long later : new long[] {Shop.HOUR, 3 * Shop.HOUR, 2 * Shop.HOUR}) {
            times.add(newest + later);
            Shop.take(live, item, newest + later, History.EMPTY);
        }
        double fast = parameters.halfLives().fast();
        double expected = times.stream()
                .mapToDouble(time -> newest + 3.0 * Shop.HOUR - time)
                .map(age -> Math.log(2) / 2 * (Math.pow(0.5, age / fast) + Math.pow(0.5, age / fast / 10) / 10))
                .sum();
        assertThat(live.trends().pace(live.numberOf(item))).isCloseTo(expected, within(1e-5));
    }

    @Test
    void anyNumberOfShardsGivesTheSameLists() {
        LiveChoices other = new LiveChoices(SHOP.fit(12));
        assertThat(other.model().parameters().weights().values())
                .containsExactly(MODEL.parameters().weights().values(), within(1e-9));
        for (int user = 0; user < 50; user++) {
            List<RankedItem> expected = Shop.top(ITEMS, SHOP.historyOf("u" + user), 10);
            List<RankedItem> found = Shop.top(other, SHOP.historyOf("u" + user), 10);
            assertThat(Shop.ids(found)).isEqualTo(Shop.ids(expected));
            assertThat(found.get(9).score()).isCloseTo(expected.get(9).score(), within(1e-4));
        }
    }

    @Test
    void itLearnsThatOrderMattersHereAndBeatsBothPlainLists() {
        ListQuality quality = MODEL.parameters().quality();
        assertThat(quality.model())
                .isGreaterThan(0.4)
                .isGreaterThan(5 * Math.max(quality.popularity(), quality.trend()));
        assertThat(Shop.top(ITEMS, Shop.history(1, Shop.id(2, 30), Shop.id(2, 10)), 1)
                        .get(0)
                        .itemId())
                .isEqualTo(Shop.id(2, 11));
        RelatedItems related = new RelatedItems(ITEMS, Shop.id(2, 10));
        assertThat(Shop.ids(related.next(3, id -> true)))
                .startsWith(Shop.id(2, 11))
                .doesNotContain(Shop.id(2, 9));
        assertThat(related.similar(10, id -> true))
                .hasSize(10)
                .allMatch(item -> Shop.aisleOf(item.itemId()) == 2 && item.score() <= 1);
    }

    @Test
    void whereEveryoneTakesWhatIsNewItLeansOnTrends() {
        Shop news = new Shop(0, 100, 1);
        Random random = new Random(2);
        for (int hour = 0; hour < 6000; hour++) {
            String story = "story" + (hour / 20 - (int) (-3 * Math.log(random.nextDouble()))) * 7919 % 1009;
            List<Pick> own = news.picks.computeIfAbsent("u" + random.nextInt(2500), id -> new ArrayList<>());
            if (own.stream().noneMatch(pick -> pick.itemId().equals(story))) {
                own.add(new Pick(story, Shop.START + hour * Shop.HOUR, false, 1));
            }
        }
        ListQuality quality = news.fit(2).parameters().quality();
        assertThat(quality.model()).isGreaterThan(0.95 * quality.trend()).isGreaterThan(3 * quality.popularity());
    }

    @Test
    void aRobotBendsNoTableAndOneWrongClockAgesNoTrend() {
        Shop invaded = new Shop(500, 50, 1);
        long far = Shop.START + 100_000 * Shop.HOUR;
        List<String> all = new ArrayList<>(
                IntStream.range(0, 100_000).mapToObj(n -> "junk" + n).toList());
        all.addAll(SHOP.items.keySet());
        invaded.picks.put(
                "robot",
                IntStream.range(0, all.size())
                        .mapToObj(n -> new Pick(all.get(n), far + n, false, 1))
                        .toList());
        LiveChoices after = new LiveChoices(invaded.fit(2));
        assertThat(after.model().parameters().clock())
                .isEqualTo(MODEL.parameters().clock());
        for (String item : List.of(Shop.id(0, 3), Shop.id(4, 45))) {
            assertThat(Shop.ids(new RelatedItems(after, item).similar(5, id -> true)))
                    .containsExactlyInAnyOrderElementsOf(
                            Shop.ids(new RelatedItems(ITEMS, item).similar(5, id -> true)));
        }
        assertThat(Shop.ids(PlainLists.trending(after, 10, id -> true)))
                .isEqualTo(Shop.ids(PlainLists.trending(ITEMS, 10, id -> true)));

        LiveChoices live = new LiveChoices(MODEL);
        SHOP.items.keySet().forEach(item -> Shop.take(live, item, far, History.EMPTY));
        assertThat(live.trends().now()).isEqualTo(MODEL.parameters().clock());
        SHOP.items.keySet().forEach(item -> Shop.take(live, item, far, History.EMPTY));
        assertThat(live.trends().now()).as("once many agree").isEqualTo(far);
    }

    @Test
    void picksThatAreSortedByItemAreNotTakenForAnOrderInTime() {
        Shop sorted = new Shop(200, 50, 1);
        sorted.picks.replaceAll((user, own) -> {
            List<String> ids = own.stream().map(Pick::itemId).sorted().toList();
            return IntStream.range(0, ids.size())
                    .mapToObj(n -> new Pick(ids.get(n), Shop.START + n, false, 1))
                    .toList();
        });
        assertThat(sorted.fit(2).parameters().ordered()).isFalse();
        assertThat(MODEL.parameters().ordered()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 15})
    void tinyDataGetsTheDefaultWeightsAndFiniteLists(int users) {
        Shop tiny = new Shop(users, 4, 3);
        ChoiceModel model = tiny.fit(4);
        assertThat(model.parameters().weights().values()).isEqualTo(SignalWeights.DEFAULT.values());
        assertThat(Shop.top(new LiveChoices(model), Shop.history(1, Shop.id(0, 1), "unknown"), 3))
                .hasSize(3)
                .allMatch(item -> Double.isFinite(item.score()) && Shop.aisleOf(item.itemId()) == 0);
    }
}
