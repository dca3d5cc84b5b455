package io.factorstream.dataset;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a column of a ratings file holds, and the names that people give it, from the surest to the least sure. */
enum Role {
    USER(
            "userid",
            "user",
            "(customer|cust|client|member|reviewer|rater|viewer|visitor|reader|student|person|account|profile)id|uid",
            "users|iduser|user(name|no|number|key|idx|index)",
            "customer|client|member|reviewer|rater|viewer|visitor|reader|student|person|account"),
    ITEM(
            "itemid",
            "item",
            "(movie|film|product|book|song|track|article|game|anime|business|recipe|joke|video|content|show)id|iid",
            "items|iditem|item(no|number|key|idx|index|code)|asin|isbn|sku",
            "movie|film|product|book|song|track|article|game|anime|business|recipe|joke|video|show",
            "(item|movie|film|product|book)(name|title)|title"),
    RATING(
            "rating",
            "ratings|ratingvalue|(user|item|movie|book|product|review|star)rating",
            "score|stars|overall|reviewscore",
            "rate|grade|value|vote|preference"),
    TIME(
            "timestamp",
            "timestamp(ms|millis|s|utc)|ts|datetime|eventtime|unix(review)?time(stamp)?|epoch|rated(at|on)"
                    + "|rating(time|date|timestamp)|daterated",
            "time|date|created(at|on)?|review(time|date)");

    @SuppressWarnings("ImmutableEnumChecker") // Stream.toList() is unmodifiable.
    private final List<Pattern> spellings;

    Role(String... spellings) {
        this.spellings = Stream.of(spellings).map(Pattern::compile).toList();
    }

    /** The columns that have the surest spelling present. More than one means that the header is ambiguous. */
    List<Integer> candidates(List<String> names) {
        List<String> keys = names.stream().map(Cells::key).toList();
        List<Integer> found = new ArrayList<>();
        for (int rank = 0; rank < spellings.size() && found.isEmpty(); rank++) {
            for (int column = 0; column < keys.size(); column++) {
                if (spellings.get(rank).matcher(keys.get(column)).matches()) {
                    found.add(column);
                }
            }
        }
        return found;
    }

    String option() {
        return "--" + this + "-column";
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
