package io.factorstream.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** One answer of /prometheus, held against queries in which every metric's name is followed by braces. */
record Scrape(String text) {
    private static final Pattern SELECTOR = Pattern.compile("(\\w+)\\{([^}]*)}");
    private static final Pattern LABEL = Pattern.compile("(\\w+)(=~?)\"([^\"]*)\"");
    private static final Pattern GROUPING = Pattern.compile("by \\(([^)]*)\\)");
    private static final Set<String> ADDED_BY_PROMETHEUS = Set.of("up", "namespace", "job", "pod", "instance");

    /** The query's selectors that match no series, and the labels that it groups by and its series lack. */
    List<String> missingFor(String query) {
        assertThat(query)
                .containsPattern(SELECTOR)
                .doesNotContainPattern("\\b(factorstream|jvm|http|process)_\\w++(?!\\{)");
        List<String> missing = new ArrayList<>();
        List<String> selected = new ArrayList<>();
        for (MatchResult selector : SELECTOR.matcher(query).results().toList()) {
            List<String> series = text.lines()
                    .filter(line -> line.matches(selector.group(1) + "[ {].*"))
                    .filter(line -> LABEL.matcher(selector.group(2)).results().allMatch(label -> has(line, label)))
                    .toList();
            selected.addAll(series);
            if (series.isEmpty() && !ADDED_BY_PROMETHEUS.contains(selector.group(1))) {
                missing.add(selector.group());
            }
        }
        GROUPING.matcher(query)
                .results()
                .flatMap(labels -> Pattern.compile(", ").splitAsStream(labels.group(1)))
                .filter(label -> !ADDED_BY_PROMETHEUS.contains(label))
                .filter(label -> selected.stream().noneMatch(line -> line.contains(label + "=\"")))
                .forEach(missing::add);
        return missing;
    }

    private static boolean has(String series, MatchResult wanted) {
        String name = wanted.group(1);
        // A healthy service has no series of failed requests, so any status will do.
        String value = name.equals("status") ? "\\d{3}" : wanted.group(3);
        return ADDED_BY_PROMETHEUS.contains(name)
                || LABEL.matcher(series)
                        .results()
                        .anyMatch(label ->
                                label.group(1).equals(name) && label.group(3).matches(value));
    }
}
