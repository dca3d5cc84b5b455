package io.factorstream.model.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.linalg.Dense;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ItemSumsTest {
    private static final int ITEMS = 30;

    private final Random random = new Random(3);

    /** Two panels take 512 bytes an item. Many draws end a block early, and with many levels outrun the codes. */
    @ParameterizedTest
    @CsvSource({"0, 6, 3", "2048, 6, 15", "2048, 1000000, 3", "1000000, 1000000, 15"})
    void blocksAddUpToThePlainSumsWhateverTheRoomForRunningOnes(int runningBytes, int levels, int draws) {
        ModelSpec spec = ModelSpec.of(ModelKind.HIERARCHICAL).withRank(7);
        Design design = new Design(spec, List.of());
        SumsLayout layout = SumsLayout.of(design);
        PackedRatings ratings = new PackedRatings(spec, 0);
        for (int user = 0; user < ItemSums.BLOCK_RATERS + 50; user++) {
            String id = "u" + user;
            ratings.addUser(
                    id,
                    Attributes.NONE,
                    random.ints(draws, 0, ITEMS)
                            .distinct()
                            .mapToObj(item -> new Rating(id, "i" + item, 5.0 * random.nextInt(levels) / levels, 0))
                            .toList());
        }
        assertThat(ratings.values.isCoded()).isEqualTo(levels == 6 || draws == 3);
        ItemSums sums = new ItemSums(design, ratings, runningBytes, () -> {});

        for (int iteration = 0; iteration < 2; iteration++) {
            double[][] expected = new double[ITEMS][layout.width()];
            sums.begin();
            for (int user = 0; user < ratings.users(); user++) {
                double[] k = random.doubles(layout.dim()).toArray();
                double[] moments = random.doubles(layout.fixedAt()).toArray();
                double offset = random.nextDouble();
                double scale = random.nextDouble();
                sums.addRater(k, moments, offset, scale);
                for (int n = ratings.starts.getInt(user); n < ratings.starts.getInt(user + 1); n++) {
                    double[] row = expected[ratings.items.getInt(n)];
                    double residual = scale * (ratings.values.get(n) - offset);
                    Dense.add(row, moments);
                    Dense.add(row, residual, k);
                    row[layout.squaresAt()] += residual * residual;
                }
            }
            sums.finish();

            for (int item = 0; item < ITEMS; item++) {
                assertThat(sums.rows[item]).containsExactly(expected[item], within(1e-8));
            }
        }
    }
}
