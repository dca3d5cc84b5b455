package io.factorstream.stream.pacing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class BacklogTest {
    private final Backlog backlog = new Backlog();

    @Test
    void aTaskThatKeepsUpWithAFastFlowIsNotBehind() {
        for (long end = 1000; end <= 5000; end += 1000) {
            backlog.handled("ratings", 0, end - 900);
            assertThat(isBehindAt(end, 0)).isFalse();
        }
    }

    @Test
    void aRecordThatWaitsThroughTwoSamplesIsABacklogUntilItIsHandled() {
        backlog.handled("ratings", 0, 10);
        assertThat(isBehindAt(50, 0)).isFalse();
        assertThat(isBehindAt(50, 0)).isFalse();
        assertThat(isBehindAt(50, 0)).isTrue();
        backlog.handled("ratings", 0, 50);
        assertThat(isBehindAt(50, 0)).isFalse();
    }

    @Test
    void onlyABacklogOfThousandsIsFarBehind() {
        backlog.handled("ratings", 0, 10);
        List<Boolean> far = new ArrayList<>();
        for (long end : new long[] {500, 3000, 3000}) {
            isBehindAt(end, 0);
            far.add(backlog.isFarBehind());
        }
        assertThat(far).containsExactly(false, false, true);

        backlog.handled("ratings", 0, 2000);
        assertThat(isBehindAt(3000, 0)).isTrue();
        assertThat(backlog.isFarBehind()).isFalse();
    }

    @Test
    void manyWaitingRecordsAreABacklogAtOnce() {
        backlog.handled("ratings", 0, 10);
        assertThat(isBehindAt(30_000, 0)).isTrue();

        backlog.handled("ratings", 0, 29_000);
        assertThat(isBehindAt(30_000, 0)).isFalse();
    }

    @Test
    void neitherMarkersNorAnotherInstancesPartitionsCount() {
        backlog.handled("ratings", 0, 49);
        for (int sample = 0; sample < 4; sample++) {
            assertThat(isBehindAt(50, 50)).isFalse();
        }
        backlog.forget(new TopicPartition("ratings", 0)::equals);
        assertThat(isBehindAt(50, 0)).isFalse();
    }

    @Test
    void backgroundWorkIsCheapestWhileNothingArrivesAndDearestBehind() {
        backlog.handled("ratings", 0, 50);
        List<Double> charges = new ArrayList<>();
        for (long end : new long[] {50, 50, 50, 60, 60, 60}) {
            isBehindAt(end, 0);
            charges.add(backlog.chargeTime(3, false));
        }
        assertThat(charges).containsExactly(3.0, 3.0, 1.0, 3.0, 3.0, 15.0);
    }

    @Test
    void backgroundWorkLeavesIdleCoresToASweep() {
        backlog.handled("ratings", 0, 50);
        for (int sample = 0; sample < 3; sample++) {
            isBehindAt(50, 0);
        }
        assertThat(backlog.chargeTime(3, false)).isEqualTo(1.0);
        assertThat(backlog.chargeTime(3, true)).isEqualTo(3.0);
    }

    @Test
    void aSweepGetsFewerCoresAsArrivalsNeedMore() {
        SweepPace pace = new SweepPace(backlog, 6);
        List<Double> shares = new ArrayList<>();
        for (long end : new long[] {0, 10, 20, 500, 50_000}) {
            backlog.handled("ratings", 0, Math.min(end, 500));
            isBehindAt(end, 0);
            shares.add(pace.share());
        }
        assertThat(shares).containsExactly(6.0, 6.0, 6.0, 4.6, 1.0);
    }

    @Test
    void aShortWaitUnderLoadPressesForASecondAndMakesNoBacklog() {
        List<Boolean> pressed = new ArrayList<>();
        for (int sample = 1; sample <= 10; sample++) {
            backlog.handled("ratings", 0, 200L * sample - (sample == 4 ? 150 : 30));
            assertThat(isBehindAt(200L * sample, 0)).isFalse();
            pressed.add(backlog.isPressed());
        }
        assertThat(pressed).containsExactly(false, false, false, true, true, true, true, true, false, false);
    }

    private boolean isBehindAt(long end, long committed) {
        backlog.sample(Map.of(new TopicPartition("ratings", 0), end), partition -> committed);
        return backlog.isBehind();
    }
}
