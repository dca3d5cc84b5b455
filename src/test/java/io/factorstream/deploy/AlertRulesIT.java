package io.factorstream.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.openshift.api.model.monitoring.v1.PrometheusRule;
import io.factorstream.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Prometheus' own engine evaluates the rendered rules on made-up series, in promtool's START+STEP notation. */
class AlertRulesIT {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String HTTP = "http_server_requests_seconds_count uri=\"/v1/ratings\",status=";
    private static final Map<String, String> HEALTHY = Map.ofEntries(
            Map.entry("up", "1+0"),
            Map.entry("factorstream_ready", "1+0"),
            Map.entry("factorstream_ratings", "5000+100"),
            Map.entry("factorstream_events_total", "5000+100"),
            Map.entry("factorstream_rejected_total", "7+0"),
            Map.entry("factorstream_lag_records", "20+0"),
            Map.entry("factorstream_delayed_records", "0+0"),
            Map.entry("factorstream_reads_total source=\"local\"", "0+100"),
            Map.entry("factorstream_reads_total source=\"unavailable\"", "3+0"),
            Map.entry(HTTP + "\"202\"", "0+100"),
            Map.entry("factorstream_sweep_last_failed", "0+0"),
            Map.entry("factorstream_model_age_seconds", "200+0"),
            Map.entry("factorstream_changes_since_version", "300+0"),
            Map.entry("factorstream_live_coverage", "0.9+0"),
            Map.entry("jvm_memory_used_bytes area=\"heap\",id=\"old\"", "500+0"),
            Map.entry("jvm_memory_max_bytes area=\"heap\",id=\"old\"", "1000+0"),
            Map.entry("jvm_memory_max_bytes area=\"heap\",id=\"eden\"", "-1+0"));

    @TempDir
    Path folder;

    @BeforeEach
    void requirePromtool() {
        Programs.assumeWorks("prometheus, for its promtool", "promtool", "--version");
    }

    @Test
    void eachAlertFiresOnItsOwnTroubleAndNoneOnAHealthyOrIdleService() throws IOException {
        Chart chart = Chart.render("production");
        List<Object> scenarios = List.of(
                scenario(Map.of()),
                scenario(Map.of(
                        "factorstream_events_total", "5000+0",
                        "factorstream_lag_records", "0+0",
                        "factorstream_model_age_seconds", "90000+60",
                        "factorstream_changes_since_version", "0+0")),
                scenario(Map.of("factorstream_ready", "0+0"), "Down", "InstanceNotReady"),
                scenario(Map.of("up", "0+0"), "InstanceNotReady"),
                scenario(Map.of("factorstream_events_total", "5000+0"), "Stalled"),
                scenario(Map.of("factorstream_lag_records", "0+1000"), "LagHigh"),
                scenario(
                        Map.of("factorstream_lag_records", "0+1000", "factorstream_delayed_records", "0+1000"),
                        "RegistryUnavailable"),
                scenario(Map.of("factorstream_rejected_total", "0+2"), "RejectingRecords"),
                scenario(Map.of("factorstream_reads_total source=\"unavailable\"", "0+2"), "ReadsUnavailable"),
                scenario(Map.of(HTTP + "\"429\"", "0+10"), "HttpErrors"),
                scenario(Map.of("factorstream_sweep_last_failed", "1+0"), "SweepFailing"),
                scenario(Map.of("factorstream_model_age_seconds", "7000+60"), "ModelStale"),
                scenario(Map.of("factorstream_live_coverage", "0.7+0"), "CoverageLow"),
                scenario(Map.of("jvm_memory_used_bytes area=\"heap\",id=\"old\"", "900+0"), "HeapNearlyFull"));
        chart.alerts().forEach(alert -> assertThat(scenarios.toString()).contains(alert.getAlert()));
        Files.writeString(
                folder.resolve("rules.json"),
                Chart.KUBERNETES.asJson(chart.one(PrometheusRule.class).getSpec()));
        promtool("check", "rules", "rules.json");
        JSON.writeValue(
                folder.resolve("test.json").toFile(), Map.of("rule_files", List.of("rules.json"), "tests", scenarios));
        promtool("test", "rules", "test.json");
    }

    @Test
    void theDashboardsQueriesAreValid() throws IOException {
        List<Object> rules = new ArrayList<>();
        for (String query : JSON.readTree(
                        Chart.FOLDER.resolve("dashboards/factorstream.json").toFile())
                .findValuesAsText("expr")) {
            rules.add(Map.of("record", "panel" + rules.size(), "expr", query.replace("$__rate_interval", "1m")));
        }
        JSON.writeValue(
                folder.resolve("rules.json").toFile(),
                Map.of("groups", List.of(Map.of("name", "panels", "rules", rules))));
        assertThat(promtool("check", "rules", "rules.json")).contains(rules.size() + " rules found");
    }

    /** Two instances report the healthy series, but for these, for 90 minutes. */
    private static Object scenario(Map<String, String> trouble, String... firing) {
        Map<String, String> all = new HashMap<>(HEALTHY);
        all.putAll(trouble);
        List<Object> series = new ArrayList<>();
        for (String pod : List.of("a", "b")) {
            all.forEach((key, values) -> {
                String[] parts = (key + " ").split(" ", -1);
                String name =
                        "%s{namespace=\"shop\",job=\"factorstream\",pod=\"%s\",%s}".formatted(parts[0], pod, parts[1]);
                series.add(Map.of("series", name, "values", values + "x90"));
            });
        }
        List<?> expected = List.of(firing).stream()
                .map(name -> Map.of("labels", "{alertname=\"FactorStream" + name + "\"}", "value", 1))
                .toList();
        Object check = Map.of(
                "expr",
                "group by (alertname) (ALERTS{alertstate=\"firing\"})",
                "eval_time",
                "90m",
                "exp_samples",
                expected);
        return Map.of("interval", "1m", "input_series", series, "promql_expr_test", List.of(check));
    }

    private String promtool(String... arguments) {
        ProcessBuilder builder = new ProcessBuilder("promtool").directory(folder.toFile());
        builder.command().addAll(List.of(arguments));
        Programs.Result result = Programs.run(builder);
        assertThat(result.exitCode()).as(result.out() + result.err()).isZero();
        return result.out();
    }
}
