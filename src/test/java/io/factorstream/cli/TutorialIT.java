package io.factorstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.Programs;
import io.factorstream.SharedBroker;
import io.factorstream.cli.feed.StartRecord;
import io.factorstream.http.Api;
import io.factorstream.model.RatingScale;
import io.factorstream.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Types the tutorial's commands, and checks what its text says of each. Only the broker and the port differ. */
class TutorialIT {
    @TempDir
    Path folder;

    private final Deque<String> commands = new ArrayDeque<>();

    @Test
    void everyStepWorksAsTyped() throws Exception {
        for (int step = 1; step <= 8; step++) {
            commands.addAll(Terminal.commands("docs/tutorial.md", "## " + step + ". "));
        }
        assertThat(commands).containsSubsequence(Terminal.commands("README.md", "## With your own data"));
        String prefix = SharedBroker.newPrefix();
        Map<String, String> environment = Map.of(
                "FACTORSTREAM_BOOTSTRAP_SERVERS",
                SharedBroker.bootstrapServers(),
                "FACTORSTREAM_TOPIC_PREFIX",
                prefix,
                "FACTORSTREAM_PORT",
                "0");
        try (Terminal terminal = new Terminal(
                folder,
                Programs.java(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"), Main.class),
                environment)) {
            terminal.run(commands.pop());
            assertThat(terminal.run(commands.pop()).out())
                    .contains("user,item,rating,timestamp", "item,title,year,genres");
            assertThat(terminal.run(commands.pop()).out())
                    .contains("nDCG@10", "RMSE", "90% coverage", "mean rating", "popularity", "trend");

            assertThat(folder.resolve("report.html")).content(UTF_8).contains("This data is worth serving.");

            Api api = terminal.start(commands.pop());
            assertThat(terminal.err()).contains("holds 4,000 ratings", "scale is taken to be 1:5");
            assertThat(api.get("/v1/model").get("ratings").asInt()).isEqualTo(4000);
            assertThat(terminal.trySuggestions().get("items")).hasSize(3);
            followBo(terminal, api);
            addAFile(terminal, api);

            terminal.json(commands.pop());
            terminal.stop();
            assertThat(terminal.err()).doesNotContainPattern(Terminal.NOISE);
            // As if the file had been out of ten: the default scale would not show that the noted one is used.
            StartRecord notes = new StartRecord(folder.resolve("factorstream-data"), new Topics(prefix));
            notes.setScale(RatingScale.parse("1:10"));
            notes.save();
            api = terminal.start(commands.pop());
            assertThat(terminal.err()).contains("not sent again");
            assertThat(api.get("/v1/users/1").get("known").asBoolean()).isFalse();
            api.rate("cy", "60", 9);
            assertThat(api.get("/v1/users/cy").get("interactions").asInt()).isEqualTo(2);
            assertThat(commands).isEmpty();

            api.send("POST", "/v1/sweeps/pause?wait=true", null).expect(200);
            Invocation paused = Invocation.of(
                    "load",
                    "--wait",
                    "--events",
                    folder.resolve("events.csv"),
                    "--bootstrap-servers",
                    SharedBroker.bootstrapServers(),
                    "--topic-prefix",
                    prefix);
            assertThat(paused.code()).isEqualTo(1);
            assertThat(paused.err()).contains("sweeps are paused");
        }
    }

    private void followBo(Terminal terminal, Api api) throws IOException {
        List<String> popular = Api.itemIds(terminal.json(commands.pop()));
        terminal.json(commands.pop());
        assertThat(Api.itemIds(api.get("/v1/users/bo/events"))).hasSize(3).allMatch(hasGenre(api, "Horror"));
        JsonNode own = terminal.json(commands.pop());
        assertThat(Api.itemIds(own))
                .isNotEqualTo(popular)
                .filteredOn(hasGenre(api, "Horror"))
                .hasSizeGreaterThan(1);
        assertThat(own.findValuesAsText("text")).anyMatch(reason -> reason.contains("Lucky Railway"));

        assertThat(Api.itemIds(terminal.json(commands.pop()))).hasSize(3).allMatch(hasGenre(api, "Comedy"));

        assertThat(Api.itemIds(terminal.json(commands.pop())))
                .filteredOn(hasGenre(api, "Western"))
                .hasSizeBetween(1, 2);

        double before = terminal.json(commands.pop()).get("mean").asDouble();
        terminal.json(commands.pop());
        assertThat(terminal.json(commands.pop()).get("mean").asDouble()).isLessThan(before - 0.2);
    }

    private void addAFile(Terminal terminal, Api api) throws IOException {
        terminal.run(commands.pop());
        Programs.Result load = terminal.run(commands.pop());
        assertThat(load.err()).contains("applied: 2 of 2", "fitting: done").doesNotContainPattern(Terminal.NOISE);
        JsonNode status = api.get("/v1/status");
        assertThat(status.get("changesSinceVersion").asInt()).isZero();
        assertThat(load.out()).contains("model version " + status.get("modelVersion") + " is served");
        assertThat(terminal.json(commands.pop()).findValuesAsText("text"))
                .anyMatch(reason -> reason.startsWith("Goes with "));
    }

    static Predicate<String> hasGenre(Api api, String genre) {
        return id ->
                api.get("/v1/items/" + id).at("/attributes/genres").toString().contains(genre);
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
}
