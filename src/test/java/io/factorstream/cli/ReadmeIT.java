package io.factorstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.Programs;
import io.factorstream.SharedBroker;
import io.factorstream.http.Api;
import io.factorstream.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Types the README's commands. Only the ports differ. */
class ReadmeIT {
    private static final String NOISE = "WARN|INFO|ERROR|Exception|factorstream: ";

    @TempDir
    Path folder;

    @BeforeEach
    void requireCurl() {
        Programs.assumeWorks("curl", "curl", "--version");
    }

    /** The commands in the shell blocks under a heading. An indented line continues the one before. */
    private static Deque<String> commands(String heading) throws IOException {
        String readme = Files.readString(Path.of("README.md"));
        String section = readme.substring(readme.indexOf(heading + "\n")).split("\n## ", 2)[0];
        return Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL)
                .matcher(section)
                .results()
                .flatMap(block -> Stream.of(block.group(1).split("\n(?!\\s)")))
                .map(String::strip)
                .collect(Collectors.toCollection(ArrayDeque::new));
    }

    private static JsonNode json(Programs.Result result) throws IOException {
        return Api.JSON.readTree(result.out());
    }

    @Test
    void theDemoOpensFittedAndQuietAndItsListFollowsAnasLikes() throws Exception {
        Deque<String> story = commands("## A first list");
        try (Terminal terminal = new Terminal(folder, Map.of())) {
            Api api = terminal.start(commands("# FactorStream").getFirst());
            assertThat(terminal.out()).containsPattern("Ready with model version [1-9]\\d*: 10,000 ratings");
            assertThat(api.get("/v1/model").get("ratings").asInt()).isGreaterThanOrEqualTo(10_000);

            assertThat(json(terminal.run(story.pop())).get("accepted").asInt()).isEqualTo(5);
            List<String> five = Api.itemIds(api.get("/v1/users/ana/events"));
            five.forEach(id -> assertThat(
                            api.get("/v1/items/" + id).at("/attributes/genres").toString())
                    .contains("Western"));
            JsonNode before = json(terminal.run(story.pop()));
            assertThat(Api.itemIds(before)).hasSize(3).doesNotContainAnyElementsOf(five);
            assertThat(before.findValuesAsText("text")).anyMatch(reason -> reason.matches("Goes with .*|.*Western"));

            assertThat(json(terminal.run(story.pop())).get("accepted").asInt()).isEqualTo(1);
            JsonNode after = json(terminal.run(story.pop()));
            assertThat(Api.itemIds(after)).hasSize(3).isNotEqualTo(Api.itemIds(before));
            assertThat(json(terminal.run(story.pop())).get("mean").asDouble()).isBetween(1.0, 5.0);
            assertThat(story).isEmpty();

            assertSuggestionsWork(terminal);
            terminal.stop();
            assertThat(terminal.err()).doesNotContainPattern(NOISE);
        }
    }

    @Test
    void ownFilesAreServedAndKeptWithTheirScaleAndAreNotLoadedTwice() throws Exception {
        Deque<String> commands = commands("## With your own data");
        // Out of ten, and without times.
        StringBuilder ratings = new StringBuilder("user,item,rating\n");
        Simulation.stars(40, 30, 1)
                .ratings(400)
                .forEach(row -> ratings.append(row.userId() + "," + row.itemId() + "," + 2 * row.value() + "\n"));
        Files.writeString(folder.resolve("ratings.csv"), ratings);
        Files.writeString(folder.resolve("items.csv"), "item,title\n1,Kettle\n");
        Files.writeString(folder.resolve("events.csv"), "user,item,action\nbo,1,buy\nbo,2,view\n");
        Map<String, String> broker = Map.of(
                "FACTORSTREAM_BOOTSTRAP_SERVERS", SharedBroker.bootstrapServers(),
                "FACTORSTREAM_TOPIC_PREFIX", SharedBroker.newPrefix());
        try (Terminal terminal = new Terminal(folder, broker)) {
            assertThat(terminal.run(commands.pop()).out()).contains("RMSE");
            String start = commands.pop();
            Api api = terminal.start(start);
            assertThat(api.get("/v1/model").get("ratings").asInt()).isEqualTo(400);
            assertThat(api.get("/v1/items/1").get("title").asText()).isEqualTo("Kettle");
            assertSuggestionsWork(terminal);

            Programs.Result load = terminal.run(commands.pop());
            assertThat(commands).isEmpty();
            assertThat(load.err()).contains("applied: 2 of 2", "fitting: done").doesNotContainPattern(NOISE);
            JsonNode status = api.get("/v1/status");
            assertThat(status.get("interactions").asInt()).isEqualTo(2);
            assertThat(status.get("changesSinceVersion").asInt()).isZero();
            assertThat(load.out()).contains("model version " + status.get("modelVersion") + " is served");

            api.delete("/v1/users/1");
            terminal.stop();
            assertThat(terminal.err()).doesNotContainPattern(NOISE);
            api = terminal.start(start);
            assertThat(terminal.err()).contains("not sent again");
            assertThat(api.get("/v1/users/1").get("known").asBoolean()).isFalse();
            assertThat(api.get("/v1/users/bo").get("interactions").asInt()).isEqualTo(2);
            assertThat(api.get("/v1/model").get("scale").toString()).isEqualTo("{\"min\":1.0,\"max\":10.0}");
        }
    }

    @Test
    void startRefusesWithoutAFileAndLeavesAnotherDeploymentAlone() throws IOException {
        Invocation bare = Invocation.of("start", "--data-dir", folder);
        Files.createDirectory(folder.resolve("kafka"));
        Invocation foreign = Invocation.of("start", "ratings.csv", "--data-dir", folder);

        assertThat(List.of(bare.code(), foreign.code())).containsOnly(2);
        assertThat(bare.err()).contains("name a file").hasLineCount(1);
        assertThat(foreign.err()).contains("did not set up", "--data-dir").hasLineCount(1);
    }

    private static void assertSuggestionsWork(Terminal terminal) throws IOException {
        List<String> suggested = Pattern.compile("curl .*")
                .matcher(terminal.out())
                .results()
                .map(MatchResult::group)
                .toList();
        assertThat(suggested).hasSize(2);
        JsonNode last = null;
        for (String command : suggested) {
            last = json(terminal.run(command));
            assertThat(last.has("detail")).as("%s", last).isFalse();
        }
        assertThat(last.get("items")).hasSize(3);
    }
}
