package io.factorstream.fault;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.release.Build;
import io.factorstream.release.Release;
import java.nio.file.Path;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** An operator replaces a release's three instances one at a time, under load, is refused, and follows the manual. */
@EnabledIfSystemProperty(named = "rolling", matches = "true", disabledReason = "takes a minute; -Drolling runs it")
class RollingUpgradeIT {
    @ParameterizedTest
    @MethodSource(Release.EACH)
    void theNewInstanceWritesNothingBesideTheOldAndTheSafeStepsLoseNothing(
            Release from, @TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) throws Exception {
        Build release = from.build();
        try (Cluster cluster = new Cluster(folder, false, false)) {
            for (Instance instance : cluster.instances) {
                instance.start(release);
            }
            cluster.instances.forEach(Instance::awaitReady);
            try (Traffic traffic = new Traffic(cluster.kafka(), 1)) {
                cluster.instances.get(0).sweep();
                try (Witness witness = new Witness(cluster, traffic.quietUsers, 1)) {
                    Audit audit = new Audit(cluster, traffic, witness, new Random(1));
                    traffic.start();
                    replaceOneAndGoBack(cluster, release, audit);
                    replaceAll(cluster, audit);
                    traffic.includeInteractions();
                    tryToGoBack(cluster.instances.get(2), release, audit);
                    System.out.println(audit.finish());
                }
            }
        }
    }

    private static void replaceOneAndGoBack(Cluster cluster, Build release, Audit audit) throws Exception {
        Instance first = cluster.instances.get(2);
        Set<String> topics = cluster.topicNames();
        first.stop();
        first.start();
        assertThat(first.exitCode()).isEqualTo(2);
        assertThat(first.log()).contains("earlier release are running (a-1, b-1)", "Stop them all");
        assertThat(cluster.topicNames()).isEqualTo(topics);

        first.start(release);
        cluster.instances.forEach(Instance::awaitReady);
        audit.awaitIngest();
        first.sweep();
    }

    private static void replaceAll(Cluster cluster, Audit audit) throws Exception {
        long start = System.nanoTime();
        cluster.instances.forEach(Instance::stop);
        for (Instance instance : cluster.instances) {
            instance.start();
        }
        audit.awaitIngest();
        System.out.printf("Ingest paused for %.1f s%n", (System.nanoTime() - start) / 1e9);
        cluster.instances.forEach(Instance::awaitReady);
    }

    private static void tryToGoBack(Instance instance, Build release, Audit audit) throws Exception {
        instance.stop();
        instance.start(release);
        assertThat(instance.exitCode()).isEqualTo(2);
        assertThat(instance.log()).contains("the stored data is in format 2");
        instance.start();
        instance.awaitReady();
        audit.awaitIngest();
    }
}
