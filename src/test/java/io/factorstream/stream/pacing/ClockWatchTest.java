package io.factorstream.stream.pacing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class ClockWatchTest {
    private static final long MINUTE = 60_000;
    private static final long RECORD_TIME = 5;

    private long wall = 1_700_000_000_000L;
    private long steady;
    private final ClockWatch watch = new ClockWatch(() -> wall, () -> steady);

    /** How a write ends that the broker stamps so, and whose answer takes that long. */
    private Exception write(long brokerTime, long delay) {
        AtomicReference<Exception> outcome = new AtomicReference<>();
        Callback callback = watch.checking(RECORD_TIME, (written, failure) -> outcome.set(failure));
        wall += delay;
        callback.onCompletion(new RecordMetadata(new TopicPartition("t", 0), 0, 0, brokerTime, 0, 0), null);
        return outcome.get();
    }

    @Test
    void aSmallErrorIsShownUntilItIsMendedAndALargeOneFailsTheWrite() {
        assertThat(write(wall - 20 * MINUTE, 3)).isNull();
        assertThat(watch.problem().orElseThrow()).contains("20 min ahead of");
        assertThat(write(wall + 120 * MINUTE, 3)).hasMessageContaining("120 min behind");
        assertThat(write(wall + 1, 3)).isNull();
        assertThat(watch.problem()).isEmpty();
    }

    @Test
    void neitherALongPauseNorATopicThatKeepsTheRecordsOwnTimeIsAnError() {
        assertThat(write(wall + 100 * MINUTE, 200 * MINUTE)).isNull();
        assertThat(write(RECORD_TIME, 3)).isNull();
        assertThat(watch.problem()).isEmpty();
    }

    @Test
    void onlyALargeStepBackEndsTheInstance() {
        wall += 600 * MINUTE;
        watch.checkForStepBack();
        steady += MINUTE;
        wall += MINUTE / 2;
        watch.checkForStepBack();
        wall -= 2 * MINUTE;
        assertThatThrownBy(watch::checkForStepBack).hasMessageContaining("set back by 2 min");
    }
}
