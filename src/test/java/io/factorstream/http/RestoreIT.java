package io.factorstream.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.factorstream.cli.TestService;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RestoreIT {
    /** The broker holds the restoring consumer's fetch until it has a gigabyte to send, or this long has passed. */
    private static final String[] SLOW_RESTORE = {
        "-Xrestore.consumer.fetch.min.bytes=1000000000", "-Xrestore.consumer.fetch.max.wait.ms=10000"
    };

    @Test
    void throughALongRestoreItIsLiveButNotReadyAndNeverAnswersWithThePrior(@TempDir Path folder) {
        String prefix;
        try (TestService first = TestService.start(folder.resolve("first"), "--partitions=2")) {
            first.api.rate("ann", "x", 5);
            prefix = "--topic-prefix=" + first.prefix;
        }

        try (TestService empty =
                TestService.launch(folder.resolve("empty"), prefix, SLOW_RESTORE[0], SLOW_RESTORE[1])) {
            await("a store to be restoring")
                    .atMost(Api.PATIENCE)
                    .until(() -> empty.node().streams().metrics().values().stream()
                            .anyMatch(metric -> metric.metricName().name().equals("active-restoring-tasks")
                                    && ((Number) metric.metricValue()).intValue() > 0));

            empty.api.get("/health/liveness");
            assertThat(empty.api.send("GET", "/health/readiness", null).status())
                    .isEqualTo(503);
            Api.Reply read = empty.api.send("GET", "/v1/users/ann/predictions/x", null);
            read.problem(503);
            assertThat(read.header("Retry-After")).isNotNull();
        }
    }
}
