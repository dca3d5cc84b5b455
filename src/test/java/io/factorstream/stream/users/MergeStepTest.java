package io.factorstream.stream.users;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.stream.intake.RoutedEvent;
import io.factorstream.wire.Event;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Steps wait in inboxes and stores across an upgrade, so their bytes must keep their meaning. */
class MergeStepTest {
    @Test
    void aStepKeepsItsBytes() {
        MergeStep step = new MergeStep(
                MergeStep.Kind.LAST_PART,
                new Event.Merge("u", "v", 5),
                2,
                List.of(new RoutedEvent(new Event.Retract("u", "i", 4), 1)));
        byte[] stored = HexFormat.of().parseHex("0206027502760a0402" + "10" + "0202027508040269");

        assertThat(step.toBytes()).isEqualTo(stored);
        assertThat(MergeStep.fromBytes(stored)).isEqualTo(step);
        assertThat(MergeStep.Kind.values())
                .extracting(Enum::name)
                .startsWith("CLAIM", "REFUSED", "PART", "LAST_PART", "ARRIVED", "ERASED");
    }
}
