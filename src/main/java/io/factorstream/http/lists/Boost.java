package io.factorstream.http.lists;

import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Problem;
import io.factorstream.model.Attributes;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One {@code boost} or {@code bury}.
 *
 * @param text the condition as it was written
 * @param logFactor negative for a {@code bury}
 */
public record Boost(String text, String attribute, Predicate<Attributes> condition, double logFactor) {
    private static final Pattern WITH_FACTOR = Pattern.compile("(?s)(.*)\\*(-?\\d*\\.?\\d+(?:[eE][-+]?\\d+)?)");
    private static final double DEFAULT_FACTOR = 3;
    private static final double LARGEST_FACTOR = 1e6;

    static List<Boost> all(Inputs inputs) {
        return Stream.of("boost", "bury")
                .flatMap(field ->
                        inputs.texts(field, HttpLimits.FILTERS).stream().map(text -> parse(field, text)))
                .toList();
    }

    private static Boost parse(String field, String given) {
        Matcher parts = WITH_FACTOR.matcher(given);
        boolean hasFactor = parts.matches();
        double factor = hasFactor ? Double.parseDouble(parts.group(2)) : DEFAULT_FACTOR;
        if (factor <= 1 || factor > LARGEST_FACTOR) {
            throw Problem.invalid(
                    field,
                    "needs a factor above 1 and at most 1000000, as in genres:Comedy*2; boost multiplies by it, and bury divides");
        }
        String text = hasFactor ? parts.group(1) : given;
        AttributeCondition condition = new AttributeCondition(field, text);
        return new Boost(
                text, condition.name(), condition, field.equals("bury") ? -Math.log(factor) : Math.log(factor));
    }

    String field() {
        return logFactor < 0 ? "bury" : "boost";
    }
}
