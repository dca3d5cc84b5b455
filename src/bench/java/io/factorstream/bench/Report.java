package io.factorstream.bench;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;

/** Figures go to standard output as soon as they are known, and progress to standard error. */
final class Report {
    private static final long START = System.nanoTime();

    private Report() {}

    @FormatMethod
    static void note(String format, Object... values) {
        System.err.printf(
                Locale.ROOT, "[%4.0f s] %s%n", secondsSince(START), String.format(Locale.ROOT, format, values));
    }

    static void figure(String name, Samples samples, String unit) {
        line(
                name,
                number(samples.median()) + " " + unit + "  (" + number(samples.percentile(0)) + " to "
                        + number(samples.percentile(100)) + ", n=" + samples.size() + ")");
    }

    static void figure(String name, double value, String unit) {
        line(name, number(value) + " " + unit);
    }

    static void atMost(String name, double ratio, double target) {
        verdict(name, ratio, "at most " + target, ratio <= target);
    }

    static void atLeast(String name, double ratio, double target) {
        verdict(name, ratio, "at least " + target, ratio >= target);
    }

    private static void verdict(String name, double ratio, String target, boolean met) {
        line(name, number(ratio) + "x  target " + target + "x: " + (met ? "met" : "MISSED"));
    }

    static void line(String name, String value) {
        System.out.printf("%-62s %s%n", name, value);
    }

    private static String number(double value) {
        int decimals = value >= 100 || value == Math.rint(value) ? 0 : value >= 10 ? 1 : value >= 1 ? 3 : 4;
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }

    static double secondsSince(long nanoTime) {
        return (System.nanoTime() - nanoTime) / 1e9;
    }
}
