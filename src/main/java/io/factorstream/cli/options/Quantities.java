package io.factorstream.cli.options;

import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the durations and sizes that options take. */
public final class Quantities {
    private static final Pattern AMOUNT = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?)\\s*([a-z]*)");
    private static final Map<String, Long> MILLIS =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
    private static final Map<String, Long> BYTES = Map.of("k", 1L << 10, "m", 1L << 20, "g", 1L << 30);

    private Quantities() {}

    private static long amount(String text, Map<String, Long> units, String examples) {
        Matcher parts = AMOUNT.matcher(text.strip().toLowerCase(Locale.ROOT).replaceFirst("(?<=[kmg])(ib|b|i)$", ""));
        Long unit = parts.matches() ? units.get(parts.group(2)) : null;
        long amount = unit == null ? 0 : Math.round(Double.parseDouble(parts.group(1)) * unit);
        if (amount <= 0) {
            throw new TypeConversionException("'" + text + "' is not a positive amount such as " + examples);
        }
        return amount;
    }

    /** For an option that takes a time. */
    public static final class Durations implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            return Duration.ofMillis(amount(text, MILLIS, "50ms, 15s, 5m or 1h"));
        }
    }

    /** Zero stands for "off", which YAML reads as false. */
    static final class Intervals implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            return text.matches("(?i)off|false")
                    ? Duration.ZERO
                    : Duration.ofMillis(amount(text, MILLIS, "30s, 5m or 1h, nor off"));
        }
    }

    static final class Sizes implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return amount(text, BYTES, "256m or 2g");
        }
    }

    public static int within(String option, int value, int min, int max) {
        if (value < min || value > max) {
            throw new IllegalArgumentException(option + " must be from " + min + " to " + max + ", not " + value);
        }
        return value;
    }
}
