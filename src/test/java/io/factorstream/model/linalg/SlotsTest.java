package io.factorstream.model.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlotsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 300})
    void eachMemberHasASlotOfItsOwnAsTheSetGrows(int firstLimit) {
        Random random = new Random(1);
        Slots slots = new Slots();
        Set<Integer> expected = new LinkedHashSet<>();
        for (int limit : new int[] {firstLimit, 320, 321, 321, 5000}) {
            int[] numbers = random.ints(200, 0, limit).toArray();
            slots.reserve(numbers.length, limit);
            slots.add(numbers, 0, numbers.length);
            IntStream.of(numbers).forEach(expected::add);

            List<Integer> sorted = expected.stream().sorted().toList();
            assertThat(IntStream.of(slots.assign())).isEqualTo(sorted);
            assertThat(IntStream.range(0, 6000).filter(slots::contains)).isEqualTo(sorted);
            assertThat(slots.isDirect()).isEqualTo(firstLimit == 1);
            assertThat(sorted.stream().map(slots::slotOf))
                    .doesNotHaveDuplicates()
                    .allMatch(slot -> slot >= 0 && slot < slots.capacity());
            assertThat(IntStream.range(0, sorted.size()).map(slots::added)).isEqualTo(List.copyOf(expected));
        }
    }
}
