package io.factorstream.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.cli.CommandsPage;
import io.factorstream.http.instance.MetricsPage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The generated pages under docs/reference are what today's code gives. With -Dregenerate it writes them. */
class ReferenceTest {
    @Test
    void theCommandsPageIsCurrent() throws IOException {
        assertCurrent("commands.md", CommandsPage.generate());
    }

    @Test
    void theRoutesPageIsCurrent() throws IOException {
        assertCurrent("routes.md", RoutesPage.generate());
    }

    @Test
    void theMetricsPageIsCurrent() throws IOException {
        assertCurrent("metrics.md", MetricsPage.generate());
    }

    private static void assertCurrent(String name, Page page) throws IOException {
        Path file = Path.of("docs/reference", name);
        if (System.getProperty("regenerate") != null) {
            Files.writeString(file, page.toString());
        }
        assertThat(file)
                .as("%s is stale. Run `%s`, and commit the result", file, Page.REGENERATE)
                .usingCharset("UTF-8")
                .hasContent(page.toString());
    }
}
