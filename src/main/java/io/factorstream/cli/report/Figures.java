package io.factorstream.cli.report;

import io.factorstream.cli.output.TextTable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Numbers as the report writes them. */
final class Figures {
    private Figures() {}

    static String whole(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    static String counted(long number, String noun) {
        return whole(number) + " " + noun + (number == 1 ? "" : "s");
    }

    /** Three significant digits, whatever the units. */
    static String precise(double number) {
        return Double.isFinite(number) ? new BigDecimal(number, new MathContext(3)).toPlainString() : "–";
    }

    static String percent(double share) {
        return TextTable.fixed(100 * share, 1) + "%";
    }

    static String wholePercent(double share) {
        return TextTable.fixed(100 * share, 0) + "%";
    }
}
