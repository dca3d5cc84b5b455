package io.factorstream.cli.feed;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UsualScalesTest {
    @ParameterizedTest
    @CsvSource({
        "2, 5, 100, 1:5",
        "0.5, 5, 100, 0.5:5",
        "0, 5, 100, 0:5",
        "0, 1, 100, 0:1",
        "-1, 1, 100, -1:1",
        "3, 10, 100, 1:10",
        "-9.95, 9.8, 100, -10:10",
        "10, 90, 100, 0:100",
        "1, 4, 100, 1:4",
        "1, 7, 100, 1:7",
        "1, 3000, 100, 1:3000",
        "3, 4, 5, 1:5"
    })
    void aScaleIsWidenedOnlyToAUsualOneThatTheRatingsMakeLikely(double low, double high, int count, String scale) {
        RatingTable ratings = new RatingTable();
        for (int n = 0; n < count; n++) {
            ratings.add(new Rating("u" + n, "i", n % 2 == 0 ? low : high, 0));
        }

        assertThat(UsualScales.around(ratings)).isEqualTo(RatingScale.parse(scale));
    }
}
