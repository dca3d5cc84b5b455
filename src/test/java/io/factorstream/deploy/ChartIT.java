package io.factorstream.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.batch.v1.CronJob;
import io.fabric8.openshift.api.model.monitoring.v1.Endpoint;
import io.fabric8.openshift.api.model.monitoring.v1.ServiceMonitor;
import io.factorstream.Programs;
import io.factorstream.StandInRegistry;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged service, started as the chart's production values would start it. */
class ChartIT {
    private static final String READ = "read-0123456789abcdef";
    private static final String WRITE = "write-0123456789abcdef";
    private static final String ADMIN = "admin-0123456789abcdef";
    private static final String JWT_SECRET = "jwt-0123456789abcdef0123456789abcdef";
    private static final String REGISTRY_PASSWORD = "registry-secret-1";

    @TempDir
    static Path folder;

    @AutoClose
    static LocalContainer pod;

    @AutoClose
    static RestrictedKafka kafka;

    @AutoClose
    static StandInRegistry registry;

    static Chart chart;
    static Kubelet kubelet;

    @BeforeAll
    static void startAndFit() throws Exception {
        LocalContainer.assumePackaged();
        chart = Chart.render("production");
        kafka = new RestrictedKafka(folder);
        registry = new StandInRegistry();
        registry.requireCredentials("service:" + REGISTRY_PASSWORD);
        Map<String, byte[]> secrets = new HashMap<>(kafka.secrets());
        Map.of(
                        "keys/read-keys",
                        "another-0123456789abcdef," + READ,
                        "keys/write-keys",
                        WRITE,
                        // A Secret made from a file usually ends in a newline.
                        "keys/admin-keys",
                        ADMIN + "\n",
                        "keys/monitoring-key",
                        READ,
                        "jwt/jwt-secret",
                        JWT_SECRET,
                        "registry/credentials",
                        "service:" + REGISTRY_PASSWORD)
                .forEach((key, value) -> secrets.put(key, value.getBytes(UTF_8)));
        kubelet = new Kubelet(chart, "factorstream-0", secrets);

        Container container = chart.container();
        String peers = chart.one(StatefulSet.class).getSpec().getServiceName();
        pod = new LocalContainer(folder.resolve("pod"));
        pod.environment().putAll(kubelet.environment(container));
        pod.publish(container.getPorts().get(0).getContainerPort());
        pod.replace("factorstream-0." + peers + ".shop.svc.cluster.local", LocalContainer.LOOPBACK);
        pod.replace("factorstream.shop.svc.cluster.local:8080", pod.address());
        pod.replace("kafka.test:9093", kafka.broker.bootstrapServers());
        pod.replace("http://registry.test:8081", registry.url().toString());
        pod.useHttps(kafka.trust());
        kubelet.mountVolumes(chart.pod(), pod);
        assertThat(pod.localise(pod.environment().get("FACTORSTREAM_ADVERTISED_HOST")))
                .isEqualTo(LocalContainer.LOOPBACK);
        pod.start(container.getArgs());
        for (Probe probe :
                List.of(container.getStartupProbe(), container.getLivenessProbe(), container.getReadinessProbe())) {
            assertThat(probe.getHttpGet().getPort().getStrVal())
                    .isEqualTo(container.getPorts().get(0).getName());
            assertThat(probe.getHttpGet().getScheme()).isEqualTo("HTTPS");
            pod.awaitAnswer(probe.getHttpGet().getPath(), "UP");
        }

        String ratings = IntStream.range(0, 77)
                .mapToObj(n -> "{\"userId\":\"u%d\",\"itemId\":\"i%d\",\"rating\":%d}".formatted(n % 7, n % 11, n % 10))
                .collect(Collectors.joining(",", "[", "]"));
        ok(pod.send("POST", "/v1/ratings?wait=true", WRITE, ratings));
        ok(pod.send("POST", "/v1/sweeps?wait=true", ADMIN, ""));
    }

    @AfterAll
    static void itStopsWithinTheGracePeriodAndHasLoggedNoSecret() throws Exception {
        if (pod != null) {
            long drain = Long.parseLong(chart.container()
                    .getLifecycle()
                    .getPreStop()
                    .getExec()
                    .getCommand()
                    .get(1));
            assertThat(pod.stop(chart.pod().getTerminationGracePeriodSeconds() - drain))
                    .isTrue();
            assertThat(pod.log())
                    .doesNotContain(READ, WRITE, ADMIN, JWT_SECRET, REGISTRY_PASSWORD, RestrictedKafka.PASSWORD)
                    .doesNotContain("AuthorizationException");
        }
    }

    @Test
    void itAppliesTheValuesAndTheSecrets() throws Exception {
        assertThat(pod.get("/v1/status", null).statusCode()).isEqualTo(401);
        assertThat(pod.get("/v1/status", token("elsewhere")).statusCode()).isEqualTo(401);
        // Ratings of 0 to 9 are held only under the configured scale.
        assertThat(ok(pod.get("/v1/status", token("recommender")))).containsPattern("\"ratings\": ?77\\b");
        assertThat(registry.requests()).isPositive();
        assertThat(folder.resolve("pod/tmp")).isDirectoryContaining("glob:**/librocksdbjni*");
        assertThat(folder.resolve("pod/var/lib/factorstream/state")).isNotEmptyDirectory();
    }

    @Test
    void itIsAStaticMemberUnderThePodsName() throws Exception {
        var groups = kafka.admin
                .describeConsumerGroups(List.of("factorstream"))
                .all()
                .get();
        assertThat(groups.get("factorstream").members())
                .singleElement()
                .matches(member -> member.groupInstanceId().orElse("").startsWith("factorstream-0"));
    }

    @Test
    void theDocumentedAclsLetItTrimItsInternalTopics() {
        var partition = new TopicPartition("factorstream.internal.sweep-users", 0);
        await().atMost(LocalContainer.PATIENCE).until(() -> {
            var earliest = kafka.admin.listOffsets(Map.of(partition, OffsetSpec.earliest()));
            return earliest.partitionResult(partition).get().offset() > 0;
        });
    }

    @Test
    void theDocumentedTopicsAreThoseThatItCreates() throws Exception {
        Map<String, String> documented = Pattern.compile("(?m)^\\| `(factorstream\\S+)` \\| (N|1) \\| (compact|delete)")
                .matcher(Files.readString(Path.of("docs/reference/topics.md")))
                .results()
                .collect(Collectors.toMap(
                        row -> row.group(1), row -> row.group(2).replace("N", "4") + " " + row.group(3)));
        Map<String, String> found = new HashMap<>();
        var topics = kafka.admin.describeTopics(kafka.admin.listTopics().names().get());
        for (var topic : topics.allTopicNames().get().values()) {
            var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
            var config =
                    kafka.admin.describeConfigs(List.of(resource)).all().get().get(resource);
            found.put(
                    topic.name(),
                    topic.partitions().size() + " "
                            + config.get("cleanup.policy").value());
        }
        assertThat(found).isEqualTo(documented);
    }

    @Test
    void theScheduledExportRunsWithTheSameCredentialsAndAcls() throws Exception {
        CronJob schedule = Chart.render("factorstream", Chart.values("production"), Chart.values("backup"))
                .one(CronJob.class);
        PodSpec spec =
                schedule.getSpec().getJobTemplate().getSpec().getTemplate().getSpec();
        Container container = spec.getContainers().get(0);
        try (LocalContainer job = new LocalContainer(folder.resolve("export"))) {
            job.environment().putAll(kubelet.environment(container));
            job.replace("kafka.test:9093", kafka.broker.bootstrapServers());
            job.replace("http://registry.test:8081", registry.url().toString());
            kubelet.mountVolumes(spec, job);
            job.start(container.getArgs());

            assertThat(job.awaitExit()).as(job::log).isZero();
            assertThat(job.log()).contains("Exported 77 ratings").doesNotContain("Warning", RestrictedKafka.PASSWORD);
            assertThat(job.mount("/var/backups/factorstream"))
                    .isDirectoryRecursivelyContaining("glob:**/factorstream-*Z/manifest.json");
        }
    }

    @Test
    void theTestHookPassesAndFailsOnAWrongKey() throws Exception {
        Programs.assumeWorks("curl", "curl", "--version");
        kubelet.mountVolumes(chart.one(Pod.class).getSpec(), pod);
        Container hook = chart.one(Pod.class).getSpec().getContainers().get(0);
        ProcessBuilder shell = pod.withEnvironment(hook.getCommand());
        kubelet.environment(hook).forEach((name, value) -> shell.environment().put(name, pod.localise(value)));
        assertThat(shell.environment()).containsEntry("URL", "https://" + pod.address());
        Programs.Result result = Programs.run(shell);
        assertThat(result.exitCode()).as(result.out() + result.err()).isZero();
        assertThat(result.out()).hasLineCount(4);

        shell.environment().put("CREDENTIAL", "wrong");
        assertThat(Programs.run(shell).exitCode()).isNotZero();
    }

    @Test
    void theServiceMonitorScrapesEverySeriesThatTheDashboardTheAlertsAndKedaUse() throws Exception {
        String dashboard =
                chart.named(ConfigMap.class, "factorstream-dashboard").getData().get("factorstream.json");
        List<String> queries =
                new ArrayList<>(new ObjectMapper().readTree(dashboard).findValuesAsText("expr"));
        assertThat(queries).isNotEmpty();
        chart.alerts().forEach(alert -> queries.add(alert.getExpr().getStrVal()));
        UnknownFields.scaledObject(chart.one(GenericKubernetesResource.class))
                .triggers()
                .forEach(trigger -> queries.add(trigger.metadata().query()));

        ok(pod.get("/v1/users/u1/recommendations", READ));
        Endpoint endpoint =
                chart.one(ServiceMonitor.class).getSpec().getEndpoints().get(0);
        assertThat(endpoint.getScheme()).isEqualTo("https");
        String credential = kubelet.secret(endpoint.getAuthorization().getCredentials());
        await().untilAsserted(() -> {
            Scrape scrape = new Scrape(ok(pod.get(endpoint.getPath(), credential)));
            assertThat(queries).flatMap(scrape::missingFor).isEmpty();
            assertThat(scrape.missingFor("sum by (colour) (factorstream_rating{} + factorstream_ready{size=\"9\"})"))
                    .containsExactly("factorstream_rating{}", "factorstream_ready{size=\"9\"}", "colour");
        });
    }

    private static String ok(HttpResponse<String> answer) {
        assertThat(answer.statusCode())
                .as(() -> answer.body() + "\n" + pod.log())
                .isEqualTo(200);
        return answer.body();
    }

    private static String token(String audience) throws Exception {
        Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
        String claims = "{\"sub\":\"test\",\"iss\":\"shop\",\"aud\":\"%s\",\"roles\":[\"read\"],\"exp\":%d}"
                .formatted(audience, Instant.now().getEpochSecond() + 600);
        String signed = base64.encodeToString("{\"alg\":\"HS256\"}".getBytes(UTF_8)) + "."
                + base64.encodeToString(claims.getBytes(UTF_8));
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(JWT_SECRET.getBytes(UTF_8), "HmacSHA256"));
        return signed + "." + base64.encodeToString(mac.doFinal(signed.getBytes(UTF_8)));
    }
}
