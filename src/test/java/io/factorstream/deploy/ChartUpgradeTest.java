package io.factorstream.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.marcnuri.helm.Helm;
import io.factorstream.stream.store.StoredFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Helm itself installs and upgrades the chart, so the patches are those that a cluster would get. */
class ChartUpgradeTest {
    private static final String NAME = "factorstream";
    private static final String KEDA =
            "{serviceMonitor: {enabled: true}, keda: {enabled: true, prometheusUrl: 'http://prometheus.test'}}";

    @TempDir
    Path folder;

    @Test
    void switchingKedaOnKeepsThePodsAndLaterUpgradesKeepItsCount() throws IOException {
        try (StandInCluster cluster = new StandInCluster()) {
            Path kubeConfig = install(cluster);
            assertThat(cluster.replicasOf(NAME)).isEqualTo(5);

            upgrade(kubeConfig, KEDA);
            assertThat(cluster.replicasOf(NAME)).isEqualTo(5);

            cluster.scale(NAME, 8);
            upgrade(kubeConfig, KEDA);
            assertThat(cluster.replicasOf(NAME)).isEqualTo(8);

            upgrade(kubeConfig, "replicaCount: 4");
            assertThat(cluster.replicasOf(NAME)).isEqualTo(4);
        }
    }

    @Test
    void podsOfAnEarlierStoredFormatMustHaveGoneFirst() throws IOException {
        try (StandInCluster cluster = new StandInCluster()) {
            Path kubeConfig = install(cluster);
            assertThat(cluster.podAnnotationsOf(NAME)
                            .remove("factorstream/stored-format")
                            .asInt())
                    .isEqualTo(StoredFormat.CURRENT);

            assertThatThrownBy(() -> upgrade(kubeConfig, "replicaCount: 3"))
                    .hasMessageContaining("stored format 1")
                    .hasMessageContaining("kubectl scale statefulset/factorstream --replicas=0");
            assertThat(cluster.replicasOf(NAME)).isEqualTo(5);

            cluster.scale(NAME, 0);
            upgrade(kubeConfig, "replicaCount: 3");
            assertThat(cluster.replicasOf(NAME)).isEqualTo(3);
        }
    }

    private Path install(StandInCluster cluster) throws IOException {
        Path kubeConfig = Files.writeString(folder.resolve("kubeconfig"), cluster.kubeConfig());
        new Helm(Chart.FOLDER)
                .install()
                .withName(NAME)
                .withNamespace(Chart.NAMESPACE)
                .withKubeConfig(kubeConfig)
                .disableOpenApiValidation()
                .withValuesFile(Chart.values("minimal"))
                .set("replicaCount", 5)
                .call();
        return kubeConfig;
    }

    private void upgrade(Path kubeConfig, String values) throws IOException {
        new Helm(Chart.FOLDER)
                .upgrade()
                .withName(NAME)
                .withNamespace(Chart.NAMESPACE)
                .withKubeConfig(kubeConfig)
                .disableOpenApiValidation()
                .withValuesFile(Chart.values("minimal"))
                .withValuesFile(Files.writeString(folder.resolve("more.yaml"), values))
                .call();
    }
}
