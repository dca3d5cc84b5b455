package io.factorstream.http.lists;

import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Problem;
import io.factorstream.model.Attributes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One {@code filter} or {@code exclude}: {@code NAME:VALUE}, {@code NAME:A,B} or {@code NAME:MIN..MAX}. */
final class AttributeCondition implements Predicate<Attributes> {
    private static final String NUMBER = "-?\\d+(?:\\.\\d+)?(?:[eE][-+]?\\d+)?";
    private static final Pattern DECIMAL = Pattern.compile(NUMBER);
    private static final Pattern RANGE = Pattern.compile("(" + NUMBER + ")?\\.\\.(" + NUMBER + ")?");

    private final String name;
    private final Set<String> texts = new HashSet<>();
    private final List<Range> ranges = new ArrayList<>();

    /** With {@code ofText}, it also holds for a number that was sent as a string. */
    private record Range(double min, double max, boolean ofText) {}

    AttributeCondition(String field, String condition) {
        String[] parts = condition.split(":", 2);
        if (parts.length < 2 || parts[0].isEmpty() || parts[1].isEmpty()) {
            throw Problem.invalid(field, "must be NAME:VALUE or NAME:MIN..MAX, as in genres:Comedy or year:1990..1999");
        }
        name = parts[0];
        texts.add(parts[1]);
        for (String choice : parts[1].split(",", -1)) {
            texts.add(choice);
            Matcher range = RANGE.matcher(choice);
            if (range.matches()) {
                double min = range.group(1) == null ? Double.NEGATIVE_INFINITY : Double.parseDouble(range.group(1));
                double max = range.group(2) == null ? Double.POSITIVE_INFINITY : Double.parseDouble(range.group(2));
                if (min > max) {
                    throw Problem.invalid(field, "has a range that ends before it starts: " + Problem.quote(choice));
                }
                ranges.add(new Range(min, max, true));
            } else if (DECIMAL.matcher(choice).matches()) {
                ranges.add(new Range(Double.parseDouble(choice), Double.parseDouble(choice), false));
            }
        }
    }

    static List<AttributeCondition> all(Inputs inputs, String field) {
        return inputs.texts(field, HttpLimits.FILTERS).stream()
                .map(text -> new AttributeCondition(field, text))
                .toList();
    }

    String name() {
        return name;
    }

    /** False for an item that lacks the attribute. A list needs one entry that fits. */
    @Override
    public boolean test(Attributes attributes) {
        Object value = attributes.get(name);
        return value instanceof List<?> list ? list.stream().anyMatch(this::fits) : value != null && fits(value);
    }

    private boolean fits(Object value) {
        if (value instanceof Double number) {
            return isInRange(number, false);
        }
        String text = value.toString();
        return texts.contains(text)
                || (!ranges.isEmpty() && DECIMAL.matcher(text).matches() && isInRange(Double.parseDouble(text), true));
    }

    private boolean isInRange(double number, boolean wasText) {
        return ranges.stream()
                .anyMatch(range -> (range.ofText() || !wasText) && number >= range.min() && number <= range.max());
    }
}
