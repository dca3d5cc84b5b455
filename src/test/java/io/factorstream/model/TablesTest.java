package io.factorstream.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TablesTest {
    @Test
    void idsThatCouldPackAlikeKeepTheirOwnNumbers() {
        List<String> ids = List.of(
                "", "\0", "\0\0", "\0a", "a", "\u00e1", "\1a", "123456789", "1234567890", "0234567890", "\0".repeat(9));
        IdIndex index = new IdIndex();
        ids.forEach(index::intern);
        assertThat(ids.stream().map(index::find))
                .containsExactlyElementsOf(
                        IntStream.range(0, ids.size()).boxed().toList());
        assertThat(index.find("b")).isEqualTo(IdIndex.ABSENT);
    }

    @Test
    void sortingByUserKeepsEveryRatingWholeAndEachUsersOrder() {
        Random random = new Random(1);
        List<Rating> ratings = IntStream.range(0, 300)
                .mapToObj(n -> new Rating(
                        "u" + random.nextInt(20),
                        "i" + random.nextInt(50),
                        random.nextDouble(),
                        random.nextInt(1000),
                        n % 7 == 1 ? Attributes.of(Map.of("row", "r" + n)) : Attributes.NONE))
                .toList();
        RatingTable table = RatingTable.of(ratings);
        List<String> users = List.copyOf(table.userIds());
        assertThat(table.sortByUser())
                .containsExactlyElementsOf(ratings.stream()
                        .sorted(Comparator.comparingInt(rating -> users.indexOf(rating.userId())))
                        .toList());
    }
}
