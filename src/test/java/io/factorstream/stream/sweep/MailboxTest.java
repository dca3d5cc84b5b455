package io.factorstream.stream.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.factorstream.stream.store.ValueWriter;
import io.factorstream.stream.sweep.SweepMessage.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MailboxTest {
    private static final long RUN = 7;

    private final Mailbox mailbox = new Mailbox();

    @Test
    void aRoundFillsTheLastOnesArraysWhereTheyFit() {
        deliver(0, 0, false, new double[] {1, 2});
        assertThat(mailbox.has(Kind.SUMS, 0, 1)).isFalse();
        deliver(0, 1, true, new double[] {3, 4});
        assertThat(mailbox.has(Kind.SUMS, 0, 1)).isTrue();
        double[][] first = take(0);
        assertThat(first).isDeepEqualTo(new double[][] {{1, 2}, {3, 4}});

        deliver(1, 0, true, new double[] {5, 6}, new double[] {7}, new double[0]);
        double[][] second = take(1);
        assertThat(second).isDeepEqualTo(new double[][] {{5, 6}, {7}, {}});
        assertThat(second[0]).isSameAs(first[0]);
    }

    @Test
    void rowsThatANeighbourHandedOverAreNeverOverwritten() {
        double[][] theirs = {{1, 2}};
        mailbox.addWhole(Kind.SUMS, 0, 0, RUN, theirs);
        assertThat(take(0)).isSameAs(theirs);
        deliver(1, 0, true, new double[] {3, 4});
        assertThat(take(1)).isDeepEqualTo(new double[][] {{3, 4}});
        assertThat(theirs).isDeepEqualTo(new double[][] {{1, 2}});
    }

    @Test
    void aMissingPartBreaksTheSweep() {
        deliver(0, 0, false, new double[] {1});
        assertThatThrownBy(() -> deliver(0, 2, true, new double[] {1}))
                .isInstanceOf(Mailbox.BrokenException.class)
                .hasMessageContaining("missing");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 63, 64, 8191, 8192})
    void aRowsSizeIsKnownBeforeItIsWritten(int length) {
        ValueWriter out = new ValueWriter(0);
        int before = out.size();
        assertThat(out.numbers(new double[length]).size() - before).isEqualTo(ValueWriter.sizeOfNumbers(length, false));
        before = out.size();
        assertThat(out.roundedNumbers(new double[length]).size() - before)
                .isEqualTo(ValueWriter.sizeOfNumbers(length, true));
    }

    private void deliver(int round, int part, boolean last, double[]... rows) {
        ValueWriter out =
                SweepMessage.header("s", Kind.SUMS, 0, RUN, round, part).flag(last);
        for (double[] row : rows) {
            out.numbers(row);
        }
        mailbox.add(SweepMessage.fromBytes(out.toBytes()));
    }

    private double[][] take(int round) {
        return mailbox.rowsOf(Kind.SUMS, round, 1).get(0);
    }
}
