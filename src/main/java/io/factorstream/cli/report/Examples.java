package io.factorstream.cli.report;

import static io.factorstream.cli.report.Html.tag;

import io.factorstream.evaluation.HeldOutLists;
import io.factorstream.evaluation.Log;
import io.factorstream.evaluation.Split;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A few users' lists beside what they had taken. They are the first in the test data, however their lists fared. */
final class Examples {
    private static final int USERS = 3;
    private static final int LEAST_HISTORY = 3;
    private static final int SHOWN = 5;

    private final Split split;
    private final List<String> userIds;
    private final Map<String, List<HeldOutLists.Listed>> lists = new HashMap<>();

    Examples(Split split, List<String> listed) {
        this.split = split;
        Map<String, Long> rows =
                Row.allOf(split.training()).collect(Collectors.groupingBy(Row::userId, Collectors.counting()));
        this.userIds = listed.stream()
                .filter(userId -> rows.getOrDefault(userId, 0L) >= LEAST_HISTORY)
                .limit(USERS)
                .toList();
    }

    void offer(String userId, List<HeldOutLists.Listed> list) {
        if (userIds.contains(userId)) {
            lists.put(userId, list);
        }
    }

    Html draw(Function<String, Html> nameOf) {
        if (lists.isEmpty()) {
            return Html.NONE;
        }
        return tag(
                "section id='examples'",
                tag("h2", "What do the lists look like?"),
                tag(
                        "p",
                        "The first users of the test who have some history, whether their lists did well or not. A mark shows what the user did with an item in the hidden data."),
                userIds.stream().map(userId -> draw(userId, nameOf)));
    }

    private Html draw(String userId, Function<String, Html> nameOf) {
        Map<String, String> hidden = rowsOf(userId, split.test())
                .collect(Collectors.toMap(Row::itemId, Row::what, (latest, earlier) -> latest));
        Stream<Html> history = rowsOf(userId, split.training())
                .limit(SHOWN)
                .map(row -> tag("li", nameOf.apply(row.itemId()), " ", tag("small", row.what())));
        Stream<Html> list = lists.getOrDefault(userId, List.of()).stream()
                .limit(SHOWN)
                .map(HeldOutLists.Listed::itemId)
                .map(itemId -> tag(
                        "li",
                        nameOf.apply(itemId),
                        " ",
                        Stream.ofNullable(hidden.get(itemId)).map(what -> tag("mark", what))));
        return Html.of(
                tag("h3", "User ", tag("bdi", userId)),
                tag(
                        "div class='row'",
                        tag("div", tag("h4", "Their latest"), tag("ul", history)),
                        tag("div", tag("h4", "Their list"), tag("ol", list))));
    }

    /** The latest first. */
    private static Stream<Row> rowsOf(String userId, Log log) {
        return Row.allOf(log)
                .filter(row -> row.userId().equals(userId))
                .sorted(Comparator.comparingLong(Row::timestamp).reversed());
    }
}
