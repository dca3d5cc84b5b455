package io.factorstream.cli.report;

import static io.factorstream.cli.report.Html.tag;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Points joined by a line, beside a dashed line to compare them with, as SVG. */
record LinePlot(String caption, Axis x, Axis y) {
    private static final int LEFT = 52;
    private static final int RIGHT = 344;
    private static final int TOP = 10;
    private static final int BOTTOM = 210;

    /** The labels are evenly spaced from {@code from} to {@code to}. */
    record Axis(String title, double from, double to, List<String> labels) {
        static Axis shares(String title) {
            return new Axis(title, 0, 1, List.of("0%", "25%", "50%", "75%", "100%"));
        }

        /** Round steps, from zero to at least the largest. */
        static Axis upTo(String title, double largest) {
            double least = largest > 0 ? largest / 5 : 1;
            BigDecimal step = Stream.of("1", "2", "2.5", "5", "10")
                    .map(digits -> new BigDecimal(digits).scaleByPowerOfTen((int) Math.floor(Math.log10(least))))
                    .filter(each -> each.doubleValue() >= least)
                    .findFirst()
                    .orElseThrow();
            int steps = Math.max(1, (int) Math.ceil(largest / step.doubleValue()));
            return new Axis(
                    title,
                    0,
                    steps * step.doubleValue(),
                    IntStream.rangeClosed(0, steps)
                            .mapToObj(n -> step.multiply(BigDecimal.valueOf(n))
                                    .stripTrailingZeros()
                                    .toPlainString())
                            .toList());
        }

        private double tick(int number) {
            return from + (to - from) * number / (labels.size() - 1);
        }

        private double share(double value) {
            return (value - from) / (to - from);
        }
    }

    /** {@code note} shows under the pointer. */
    record Point(double x, double y, String note) {}

    /** The dashed line runs across the plot, from the height {@code left} to {@code right}. */
    Html draw(List<Point> points, double left, double right) {
        String path = points.stream()
                .map(point -> across(point.x()) + "," + up(point.y()))
                .collect(Collectors.joining(" "));
        return tag(
                "figure",
                tag("figcaption", caption),
                tag(
                        "svg viewBox='0 0 364 254'",
                        IntStream.range(0, y.labels().size())
                                .mapToObj(n -> Html.of(
                                        line("grid", y.tick(n), y.tick(n)),
                                        tag(
                                                "text class='y' x='" + (LEFT - 6) + "' y='" + (up(y.tick(n)) + 4) + "'",
                                                y.labels().get(n)))),
                        IntStream.range(0, x.labels().size())
                                .mapToObj(n -> tag(
                                        "text x='" + across(x.tick(n)) + "' y='" + (BOTTOM + 17) + "'",
                                        x.labels().get(n))),
                        tag("text x='" + (LEFT + RIGHT) / 2 + "' y='" + (BOTTOM + 38) + "'", x.title()),
                        tag("text transform='translate(11 " + (TOP + BOTTOM) / 2 + ") rotate(-90)'", y.title()),
                        line("guide", left, right),
                        tag("polyline points='" + path + "'"),
                        points.stream()
                                .map(point -> tag(
                                        "circle r='4' cx='" + across(point.x()) + "' cy='" + up(point.y()) + "'",
                                        tag("title", point.note())))));
    }

    private Html line(String kind, double left, double right) {
        return tag("line class='" + kind + "' x1='" + LEFT + "' x2='" + RIGHT + "' y1='" + up(left) + "' y2='"
                + up(right) + "'");
    }

    private long across(double value) {
        return Math.round(LEFT + (RIGHT - LEFT) * x.share(value));
    }

    private long up(double value) {
        return Math.round(BOTTOM - (BOTTOM - TOP) * y.share(value));
    }
}
