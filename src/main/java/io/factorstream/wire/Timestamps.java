package io.factorstream.wire;

import static io.factorstream.wire.InvalidEventException.invalid;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Event times in JSON. */
final class Timestamps {
    /** 1973 in milliseconds, and the year 5138 in seconds. */
    private static final long SECONDS_BELOW = 100_000_000_000L;

    private static final DateTimeFormatter ISO_8601 = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .append(DateTimeFormatter.ISO_LOCAL_DATE)
            .optionalStart()
            .appendLiteral('T')
            .append(DateTimeFormatter.ISO_LOCAL_TIME)
            .appendPattern("[XXX][XX][X]")
            .optionalEnd()
            .parseDefaulting(ChronoField.HOUR_OF_DAY, 0)
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT)
            .withZone(ZoneOffset.UTC);

    private Timestamps() {}

    static long read(@Nullable JsonNode value, long whenAbsent) {
        if (value == null || value.isNull()) {
            return whenAbsent;
        }
        if (value.isNumber() && Double.isFinite(value.doubleValue())) {
            double number = value.doubleValue();
            return Math.round(number < SECONDS_BELOW ? number * 1000 : number);
        }
        try {
            return ISO_8601.parse(value.asText().replace(' ', 'T'), Instant::from)
                    .toEpochMilli();
        } catch (DateTimeException | ArithmeticException e) {
            throw invalid("timestamp", "must be a number of milliseconds or seconds since 1970, or ISO-8601 text");
        }
    }

    /** A value that {@link #read} gives back exactly: text where a number would be taken for seconds. */
    static JsonNode write(long millis) {
        return millis < SECONDS_BELOW
                ? TextNode.valueOf(Instant.ofEpochMilli(millis).toString())
                : LongNode.valueOf(millis);
    }
}
