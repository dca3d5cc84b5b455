package io.factorstream.http.instance;

import io.factorstream.manual.Page;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tag;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The page of metrics, from the descriptions that /prometheus shows. */
public final class MetricsPage {
    private static final String PREFIX = "factorstream.";

    private MetricsPage() {}

    public static Page generate() {
        Map<String, List<Meter.Id>> byName = new TreeMap<>();
        Metrics metrics = new Metrics(new Backend());
        try {
            metrics.registerCluster();
            metrics.ids().stream()
                    .filter(id -> id.getName().startsWith(PREFIX))
                    .forEach(id -> byName.computeIfAbsent(id.getName(), name -> new ArrayList<>())
                            .add(id));
        } finally {
            metrics.close();
        }
        return new Page("Metrics")
                .markdown("""
                        `GET /prometheus` has these, each with `factorstream_` in front. `ready`, `reads_total` and
                        `sweep_sent_bytes_total` are the instance's own. The rest are the whole cluster's and the same on every
                        instance, so take their `max`, not their sum. A figure that is not known yet is NaN.

                        The [glossary](../glossary.md) explains [sweep](../glossary.md#sweep), [take](../glossary.md#take),
                        [nDCG@10](../glossary.md#ndcg10) and the like.
                        """)
                .table(
                        List.of("Metric", "Meaning"),
                        byName.values().stream().map(MetricsPage::row).toList())
                .markdown("""
                        Without the prefix, each instance also has the histogram `http_server_requests_seconds{uri, method, status}`,
                        `jvm_*` and `process_*`.
                        """);
    }

    private static List<String> row(List<Meter.Id> series) {
        Meter.Id first = series.get(0);
        String name = first.getName().substring(PREFIX.length()).replace('.', '_')
                + (first.getType() == Meter.Type.COUNTER ? "_total" : "");
        String labels = first.getTags().stream()
                .map(Tag::getKey)
                .map(key -> series.stream()
                        .map(id -> id.getTag(key))
                        .sorted()
                        .collect(Collectors.joining("|", "{" + key + "=\"", "\"}")))
                .collect(Collectors.joining());
        return List.of("`" + name + labels + "`", Page.plain(Objects.requireNonNull(first.getDescription())));
    }
}
