package io.factorstream.model.fit;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackedRatingsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 5, RatingValues.MOST_LEVELS, RatingValues.MOST_LEVELS + 1})
    void valuesComeBackExactlyOnEitherSideOfTheLastCode(int levels) {
        double[] distinct = new Random(1).doubles(levels).toArray();
        double[] given = IntStream.range(0, 2 * levels)
                .mapToDouble(n -> distinct[n % levels])
                .toArray();
        RatingValues values = new RatingValues(0);
        for (double value : given) {
            values.add(value);
        }
        assertThat(IntStream.range(0, given.length).mapToDouble(values::get).toArray())
                .isEqualTo(given);
        assertThat(values.isCoded()).isEqualTo(levels <= RatingValues.MOST_LEVELS);
    }

    @Test
    void everyUserWhomTheReplayDrawsKeepsTheirTimes() {
        ModelSpec spec = ModelSpec.of(ModelKind.HIERARCHICAL);
        PackedRatings packed = new PackedRatings(spec, 0);
        int users = 5000;
        for (int user = 0; user < users; user++) {
            packed.addUser("u" + user, Attributes.NONE, history(user, 1000));
        }
        int[] drawn = IntStream.range(0, users)
                .filter(user -> Replay.draws(spec, "u" + user, packed.items.size(), users))
                .toArray();
        assertThat(drawn.length).isBetween(900, 1100);
        for (int user : drawn) {
            assertThat(packed.ratingsOf(user)).isEqualTo(history(user, 1000));
        }
    }

    private static List<Rating> history(int user, long start) {
        return IntStream.range(0, 20)
                .mapToObj(n -> new Rating("u" + user, "i" + n, 1 + (user + n) % 5, start + (long) n * (n + user)))
                .toList();
    }
}
