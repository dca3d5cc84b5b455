package io.factorstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.http.Api;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Types the README's story into the packaged demo. {@link TutorialIT} runs its commands for one's own data. */
class ReadmeIT {
    @Test
    void theJarCopiedElsewhereOpensFittedBesideBusyPortsFollowsAnasLikesAndLeavesNothingBehind(@TempDir Path folder)
            throws Exception {
        assumeFalse(Boolean.getBoolean("shade.skip"), "Skipped: the runnable jar was not built");
        Path jar = Files.copy(Path.of("target/factorstream.jar"), folder.resolve("a copy.jar"));
        Path temporary = Files.createDirectory(folder.resolve("tmp"));
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> program = List.of(java, "-Djava.io.tmpdir=" + temporary, "-jar", jar.toString());
        try (Terminal terminal = new Terminal(folder, program, Map.of());
                ServerSocket http = new ServerSocket();
                ServerSocket controller = new ServerSocket()) {
            occupy(http, 8080);
            occupy(controller, 9093);
            Api api = terminal.start(
                    Terminal.commands("README.md", "# FactorStream").getFirst());
            assertThat(terminal.out())
                    .containsPattern("Ready with model version [1-9]\\d*: 10,000 ratings")
                    .doesNotContain(":8080 ", ":9092\n");
            assertThat(api.get("/v1/model").get("ratings").asInt()).isGreaterThanOrEqualTo(10_000);
            assertThat(api.send("GET", "/", null).text()).contains("<title>FactorStream</title>");
            assertThat(api.send("GET", "/page/lib/uPlot.iife.min.js", null).text())
                    .contains("uPlot");

            tellAnasStory(terminal, api);
            assertThat(terminal.trySuggestions().get("items")).hasSize(3);
            await().atMost(Api.PATIENCE).untilAsserted(() -> {
                assertThat(terminal.out())
                        .containsPattern("(?m)^v[1-9]\\d* +user \\d+ +\\d+ rated  \\d\\.\\d\\d ± \\d\\.\\d\\d \\p{Lu}");
                assertThat(api.get("/v1/status").get("ratings").asInt()).isGreaterThan(10_000);
            });
            assertThat(temporary).isDirectoryContaining("glob:**/factorstream-demo*");

            terminal.stop();
            assertThat(terminal.err()).doesNotContainPattern(Terminal.NOISE);
            assertThat(temporary).isDirectoryNotContaining("glob:**/factorstream-demo*");
        }
    }

    private static void tellAnasStory(Terminal terminal, Api api) throws IOException {
        Deque<String> story = Terminal.commands("README.md", "## A first list");
        Predicate<String> western = TutorialIT.hasGenre(api, "Western");
        terminal.json(story.pop());
        List<String> five = Api.itemIds(api.get("/v1/users/ana/events"));
        assertThat(five).hasSize(5).allMatch(western);

        JsonNode before = terminal.json(story.pop());
        assertThat(Api.itemIds(before)).hasSize(3).doesNotContainAnyElementsOf(five);
        assertThat(Api.itemIds(before)).filteredOn(western).hasSizeGreaterThan(1);
        assertThat(before.findValuesAsText("text")).anyMatch(reason -> reason.startsWith("Goes with "));

        terminal.json(story.pop());
        JsonNode after = terminal.json(story.pop());
        assertThat(Api.itemIds(after)).hasSize(3).isNotEqualTo(Api.itemIds(before));
        assertThat(after.findValuesAsText("text")).anyMatch(reason -> reason.contains("My Scarlet Gardener"));

        JsonNode prediction = terminal.json(story.pop());
        assertThat(prediction.get("itemKnown").asBoolean()).isTrue();
        assertThat(prediction.get("mean").asDouble())
                .isStrictlyBetween(
                        prediction.get("lower").asDouble(),
                        prediction.get("upper").asDouble());
        assertThat(story).isEmpty();
    }

    private static void occupy(ServerSocket socket, int port) throws IOException {
        try {
            socket.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        } catch (BindException alreadyBusy) {
            socket.close();
        }
    }
}
