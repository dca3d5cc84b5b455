package io.factorstream.cli.report;

import static io.factorstream.cli.report.Html.tag;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A bar chart that is also a table, so that it can be read aloud and fits a phone. */
final class Bars {
    private final String caption;
    private final List<Bar> bars = new ArrayList<>();

    private record Bar(String label, double value, String figure, boolean own) {}

    Bars(String caption) {
        this.caption = caption;
    }

    /** {@code own} marks FactorStream's bar among the baselines'. */
    Bars add(String label, double value, String figure, boolean own) {
        bars.add(new Bar(label, value, figure, own));
        return this;
    }

    /** From zero to the largest value. */
    Html draw() {
        double largest = bars.stream().mapToDouble(Bar::value).max().orElse(0);
        return table(bar -> mark(bar.own() ? "bar own" : "bar", "width", largest > 0 ? bar.value() / largest : 0));
    }

    /** For shares: dots on an axis that ends at 100%, with a line at the target. */
    Html drawAround(double target) {
        double lowest = bars.stream().mapToDouble(Bar::value).min().orElse(target);
        double from = Math.max(0, Math.min(2 * target - 1, lowest - 0.02));
        return table(bar -> Html.of(
                mark("target", "left", (target - from) / (1 - from)),
                mark(bar.own() ? "dot own" : "dot off", "left", (bar.value() - from) / (1 - from))));
    }

    private static Html mark(String kind, String property, double share) {
        return tag("i class='" + kind + "' style='" + property + ":" + Figures.percent(share) + "'");
    }

    private Html table(Function<Bar, Html> marks) {
        return tag(
                "table class='bars'",
                tag("caption", caption),
                bars.stream()
                        .map(bar -> tag(
                                "tr",
                                tag("th scope='row'", bar.label()),
                                tag("td class='track'", marks.apply(bar)),
                                tag("td", bar.figure()))));
    }
}
