package io.factorstream.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.marcnuri.helm.Helm;
import com.marcnuri.helm.LintResult;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.apps.StatefulSetSpec;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.openshift.api.model.monitoring.v1.Rule;
import io.fabric8.openshift.api.model.monitoring.v1.ServiceMonitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.yaml.snakeyaml.Yaml;

class ChartTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"minimal", "open", "production", "customised", "oauth"})
    void itPassesStrictLint(String values) throws IOException {
        LintResult result = new Helm(copyWith(values)).lint().strict().call();
        assertThat(result.isFailed()).as("%s", result.getMessages()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"minimal", "open", "production", "customised", "oauth"})
    void itsManifestsParseStrictlyAndFitTogether(String values) {
        Chart chart = Chart.render(values);
        assertThat(chart.resources()).flatMap(UnknownFields::in).isEmpty();

        StatefulSetSpec set = chart.one(StatefulSet.class).getSpec();
        List<Map<String, String>> selectors = new ArrayList<>();
        selectors.add(set.getSelector().getMatchLabels());
        chart.all(Service.class).forEach(each -> selectors.add(each.getSpec().getSelector()));
        chart.all(PodDisruptionBudget.class)
                .forEach(each -> selectors.add(each.getSpec().getSelector().getMatchLabels()));
        chart.all(NetworkPolicy.class)
                .forEach(each -> selectors.add(each.getSpec().getPodSelector().getMatchLabels()));
        assertThat(selectors)
                .allMatch(selector ->
                        selects(selector, set.getTemplate().getMetadata().getLabels()))
                .noneMatch(selector ->
                        selects(selector, chart.one(Pod.class).getMetadata().getLabels()));

        Service peers = chart.named(Service.class, set.getServiceName());
        assertThat(peers.getSpec().getClusterIP()).isEqualTo("None");
        assertThat(peers.getSpec().getPublishNotReadyAddresses()).isTrue();
        for (ServiceMonitor monitor : chart.all(ServiceMonitor.class)) {
            Map<String, String> selector = monitor.getSpec().getSelector().getMatchLabels();
            assertThat(chart.all(Service.class))
                    .filteredOn(
                            service -> selects(selector, service.getMetadata().getLabels()))
                    .containsExactly(peers);
        }
        Stream<String> claims = set.getVolumeClaimTemplates().stream()
                .map(claim -> claim.getMetadata().getName());
        assertThat(Stream.concat(claims, chart.pod().getVolumes().stream().map(Volume::getName)))
                .containsExactlyInAnyOrderElementsOf(chart.container().getVolumeMounts().stream()
                        .map(VolumeMount::getName)
                        .toList());
    }

    @Test
    void theStrictParseFindsAMisspeltFieldDeepInside() {
        HasMetadata pod = Chart.parse("apiVersion: v1\nkind: Pod\nspec: {containers: [{startupProbe: {period: 1}}]}");
        assertThat(UnknownFields.in(pod)).containsExactly("Pod.spec.containers.startupProbe.period");
    }

    @Test
    void byDefaultItsPodsAreLockedDownAndStartTogether() {
        Chart chart = Chart.render("minimal");
        assertThat(chart.resources())
                .map(HasMetadata::getKind)
                .containsOnly("StatefulSet", "Service", "ConfigMap", "ServiceAccount", "PodDisruptionBudget", "Pod");
        assertThat(chart.one(StatefulSet.class).getSpec().getPodManagementPolicy())
                .isEqualTo("Parallel");
        assertThat(List.of(chart.pod(), chart.one(Pod.class).getSpec())).allSatisfy(pod -> {
            assertThat(pod.getEnableServiceLinks()).isFalse();
            assertThat(pod.getAutomountServiceAccountToken()).isFalse();
            assertThat(pod.getSecurityContext().getRunAsNonRoot()).isTrue();
            assertThat(pod.getContainers().get(0).getSecurityContext().getReadOnlyRootFilesystem())
                    .isTrue();
        });
        assertThat(chart.pod().getSecurityContext().getRunAsUser() + ":"
                        + chart.pod().getSecurityContext().getRunAsGroup())
                .isEqualTo(Image.read().only("USER"));
        assertThat(chart.one(Pod.class).getMetadata().getAnnotations()).containsEntry("hook", "test");
        assertThat(chart.options()).containsEntry("standbys", 1).doesNotContainKey("allow-unauthenticated");
        // Readiness waits for a restore, so a probe that kills the pod must not ask it.
        assertThat(List.of(
                        chart.container().getStartupProbe(), chart.container().getLivenessProbe()))
                .allMatch(probe -> probe.getHttpGet().getPath().equals("/health/liveness"));
        assertThat(chart.container().getReadinessProbe().getHttpGet().getPath()).isEqualTo("/health/readiness");
    }

    @ParameterizedTest
    @CsvSource({"minimal, -Xmx1280m, 256m", "customised, -Xmx6144m, 2048m"})
    void theHeapLeavesRoomForTheStoresAndTheJvm(String values, String heap, String stores) {
        Chart chart = Chart.render(values);
        assertThat(chart.container().getEnv()).contains(new EnvVar("JDK_JAVA_OPTIONS", heap + " -XX:+UseG1GC", null));
        assertThat(chart.options()).containsEntry("store-memory", stores);
    }

    @Test
    void optionsReachTheServiceAsTheyWereWritten() {
        assertThat(Chart.render("open").options())
                .containsEntry("sweep-interval", "off")
                .containsEntry("standbys", 0)
                .containsEntry("allow-unauthenticated", true);
        assertThat(Chart.render("customised").options().get("kafka"))
                .isEqualTo(Map.of("security.protocol", "SASL_PLAINTEXT", "sasl.mechanism", "SCRAM-SHA-512"));
    }

    @Test
    void theNotesGiveTheAddressAndWarnOfAnOpenService() {
        assertThat(Chart.render("open").notes()).contains("WARNING: it asks for no credential");
        assertThat(Chart.render("production").notes())
                .contains("https://factorstream.shop.svc.cluster.local:8080")
                .doesNotContain("WARNING");
    }

    @Test
    void aChangedOptionRestartsThePods() throws IOException {
        assertThat(minimalWith("config: {rank: 5}")
                        .one(StatefulSet.class)
                        .getSpec()
                        .getTemplate())
                .isNotEqualTo(minimalWith("config: {rank: 6}")
                        .one(StatefulSet.class)
                        .getSpec()
                        .getTemplate());
    }

    @Test
    void kedaOwnsTheReplicaCountAndStopsAtThePartitions() {
        Chart chart = Chart.render("production");
        assertThat(chart.one(StatefulSet.class).getSpec().getReplicas()).isNull();
        assertThat(UnknownFields.scaledObject(chart.one(GenericKubernetesResource.class))
                        .maxReplicaCount())
                .isEqualTo(4);
    }

    @Test
    void theLongestReleaseNameStillGivesValidNames() {
        Chart chart = Chart.render("a." + "b".repeat(51), Chart.values("production"));
        assertThat(chart.one(StatefulSet.class).getMetadata().getName()).hasSizeLessThanOrEqualTo(52);
        assertThat(chart.resources())
                .allMatch(each -> each.getMetadata().getName().matches("[a-z][a-z0-9-]{0,62}"));
    }

    @Test
    void everyAlertIsExplainedAndCanBeLeftOut() throws IOException {
        List<String> explained = Pattern.compile("(?m)^\\| `(FactorStream\\w+)`")
                .matcher(Files.readString(Path.of("docs/how-to/respond-to-alerts.md")))
                .results()
                .map(match -> match.group(1))
                .toList();
        assertThat(Chart.render("production").alerts()).map(Rule::getAlert).containsExactlyElementsOf(explained);
        assertThat(Chart.render("open").alerts())
                .map(Rule::getAlert)
                .hasSize(explained.size() - 2)
                .doesNotContain("FactorStreamCoverageLow", "FactorStreamModelStale");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            auth: {apiKeys: {existingSecret: ""}}                       | auth.allowUnauthenticated=true
            auth: {allowUnauthenticated: true}                          | contradicts
            auth: {allowUnauthenticated: "false"}                       | allowUnauthenticated
            config: {allow-unauthenticated: true}                       | allow-unauthenticated
            config: {admin-keys: in-the-open}                           | admin-keys
            kafka: {properties: {ssl.key.password: in-the-open}}        | ssl.key.password
            schemaRegistry: {url: "https://me:word@registry.test"}      | url
            kafka: {bootstrapServers: ""}                               | set kafka.bootstrapServers
            kafka: {partitions: 0}                                      | partitions
            kafka: {sasl: {mechanism: PLAIN}}                           | go together
            kafka: {sasl: {tokenUrl: "https://login.test/token"}}       | OAUTHBEARER
            auth: {jwt: {accessClaims: [groups]}}                       | auth.jwt.jwksUrl
            kafka: {tls: {ca: {existingSecret: ca}}}                    | kafka.tls.enabled
            config: {format: confluent}                                 | schemaRegistry.url
            replicas: 3                                                 | replicas
            resources: {limits: {memory: 1023Mi}}                       | less than 256Mi of heap
            resources: {limits: {memory: 2G}}                           | memory
            jvmOptions: [-Xmx8g]                                        | jvmOptions
            terminationGracePeriodSeconds: 29                           | closing takes up to 20 s
            ingress: {enabled: true}                                    | ingress.hosts
            prometheusRule: {enabled: true}                             | serviceMonitor.enabled
            {serviceMonitor: {enabled: true}, keda: {enabled: true}}    | keda.prometheusUrl
            {serviceMonitor: {enabled: true}, auth: {apiKeys: {existingSecret: ""}, jwt: {existingSecret: j}}} | auth.monitoring
            {serviceMonitor: {enabled: true}, keda: {enabled: true, prometheusUrl: "http://p"}, kafka: {partitions: 1}} | keda.minReplicas
            """)
    void badValuesAreRefusedWithTheirCause(String values, String cause) {
        assertThatThrownBy(() -> minimalWith(values))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining(cause);
    }

    private Chart minimalWith(String values) throws IOException {
        return Chart.render(
                "factorstream", Chart.values("minimal"), Files.writeString(folder.resolve("more.yaml"), values));
    }

    private static boolean selects(Map<String, String> selector, Map<String, String> labels) {
        return !selector.isEmpty() && labels.entrySet().containsAll(selector.entrySet());
    }

    /** helm-java's lint takes no values, so they become the defaults of a copy. */
    private Path copyWith(String values) throws IOException {
        Path copy = Chart.copyTo(folder);
        Path defaults = copy.resolve("values.yaml");
        Object merged =
                merge(Chart.yaml(Files.readString(defaults)), Chart.yaml(Files.readString(Chart.values(values))));
        Files.writeString(defaults, new Yaml().dump(merged));
        return copy;
    }

    private static Object merge(Object below, Object above) {
        if (below instanceof Map<?, ?> lower && above instanceof Map<?, ?> upper) {
            Map<Object, Object> merged = new HashMap<>(lower);
            upper.forEach((key, value) -> merged.merge(key, value, ChartTest::merge));
            return merged;
        }
        return above;
    }
}
