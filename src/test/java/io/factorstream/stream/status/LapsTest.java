package io.factorstream.stream.status;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class LapsTest {
    @Test
    void aLapBeginsOnlyWhenTheLastHasEndedOrOnARollback() {
        Laps laps = new Laps(List.of(3L, 7L));
        assertThat(laps.next(3, 12)).isEqualTo(laps);
        assertThat(laps.next(7, 12).versions()).containsExactly(7L, 12L);
        assertThat(laps.next(7, 7).versions()).containsExactly(7L);
        assertThat(laps.turnTo(12).versions()).containsExactly(3L, 7L, 12L);
    }

    @Test
    void afterAnUpgradeEveryVersionThatARecordMayNameIsHeld() {
        assertThat(Laps.UNKNOWN.next(5, 7).versions()).containsExactly(5L, 6L, 7L);
    }

    @Test
    void theLapsVersionsStayBeforeThoseBetween() {
        assertThat(new Laps(List.of(3L, 7L)).kept(12, 9)).containsExactlyInAnyOrder(3L, 7L, 11L, 12L);
        assertThat(new Laps(List.of(7L)).kept(12, 10)).containsExactlyInAnyOrder(7L, 10L, 11L, 12L);
        assertThat(new Laps(List.of(12L)).kept(12, 12)).containsExactlyInAnyOrder(11L, 12L);
    }

    @Test
    void theLapsAndTheActiveUsersProgressAreStored() {
        CoordinatorState state = new CoordinatorState();
        state.laps = new Laps(List.of(3L, 7L));
        assertThat(CoordinatorState.fromBytes(state.toBytes()).laps).isEqualTo(state.laps);

        TaskCounters counters = new TaskCounters(1);
        counters.republished = 3;
        assertThat(TaskCounters.fromBytes(counters.toBytes(), 1).activeRepublished)
                .isEqualTo(3);
        counters.activeRepublished = 12;
        assertThat(TaskCounters.fromBytes(counters.toBytes(), 1).activeRepublished)
                .isEqualTo(12);
    }
}
