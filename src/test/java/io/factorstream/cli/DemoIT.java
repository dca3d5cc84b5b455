package io.factorstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.factorstream.Programs;
import io.factorstream.SharedBroker;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    @TempDir
    Path folder;

    private Process demo;

    @AfterEach
    void stop() {
        if (demo != null) {
            demo.destroyForcibly().onExit().join();
        }
    }

    @Test
    void aFileIsReplayedOnItsOwnScale() throws Exception {
        StringBuilder ratings = new StringBuilder("user,item,score\n");
        for (int n = 0; n < 60; n++) {
            ratings.append("u" + n / 3 + ",i" + n % 7 + "," + (10 + n * 37 % 9 * 10) + "\n");
        }
        Files.writeString(folder.resolve("r.csv"), ratings);
        Files.writeString(
                folder.resolve("i.csv"),
                "item,title\ni0,Café 0\ni1,Café 1\ni2,Café 2\ni3,Café 3\ni4,Café 4\ni5,Café 5\ni6,Café 6\n");
        String args = "demo --ratings r.csv --items i.csv --port 0 --data-dir kept --bootstrap-servers "
                + SharedBroker.bootstrapServers() + " --topic-prefix " + SharedBroker.newPrefix();
        start(Programs.java(List.of("-XX:TieredStopAtLevel=1"), Main.class, args.split(" ")));
        awaitOutput("rated  \\d\\d\\.\\d\\d ± \\d+\\.\\d\\d Café \\d");
        await().atMost(PATIENCE).until(() -> json("/v1/status").get("ratings").asLong() == 60);
        assertThat(json("/v1/model").get("scale").toString()).isEqualTo("{\"min\":0.0,\"max\":100.0}");

        demo.destroy();
        assertThat(demo.waitFor(1, TimeUnit.MINUTES)).isTrue();
        assertThat(folder.resolve("kept/state")).isNotEmptyDirectory();
    }

    @Test
    void aFileOfEventsIsReplayedWithoutAnyRating() throws Exception {
        StringBuilder events = new StringBuilder("user,item,action\n");
        for (int n = 0; n < 60; n++) {
            events.append("u" + n / 3 + ",i" + n * 3 % 7 + ",buy\n");
        }
        Files.writeString(folder.resolve("e.csv"), events);
        String args = "demo --events e.csv --port 0 --bootstrap-servers " + SharedBroker.bootstrapServers()
                + " --topic-prefix " + SharedBroker.newPrefix();
        start(Programs.java(List.of("-XX:TieredStopAtLevel=1"), Main.class, args.split(" ")));
        awaitOutput("(?m)^v[1-9]\\d* +user u\\d+ .* i\\d");
        assertThat(read("out")).doesNotContainPattern("(?m)^v0 ");
        assertThat(json("/v1/status").get("ratings").asLong()).isZero();
        assertThat(json("/v1/trending").get("items")).hasSize(7);
    }

    @Test
    void whatCannotWorkIsRefusedInOneLine() throws Exception {
        assertRefused("need --ratings", "demo", "--users", "500");
        assertRefused("--rate must", "demo", "--rate", "0");
        assertRefused("outside --rating-scale 0:1", "demo", "--rating-scale", "0:1");
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertRefused("port " + taken.getLocalPort(), "demo", "--port", taken.getLocalPort());
        }
        String prefix = SharedBroker.newPrefix();
        SharedBroker.createTopics(4, prefix + ".ratings");
        String servers = SharedBroker.bootstrapServers();
        assertRefused("unused --topic-prefix", "demo", "--bootstrap-servers", servers, "--topic-prefix", prefix);
    }

    private static void assertRefused(String cause, Object... args) {
        Invocation refused = Invocation.of(args);
        assertThat(refused.code()).isEqualTo(2);
        assertThat(refused.err()).contains(cause).hasLineCount(1);
    }

    private void start(List<String> command) throws IOException {
        demo = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(folder.resolve("out").toFile())
                .redirectError(folder.resolve("err").toFile())
                .start();
    }

    private void awaitOutput(String pattern) {
        await().atMost(PATIENCE)
                .failFast(() -> assertThat(demo.isAlive()).as(read("err")).isTrue())
                .untilAsserted(() -> assertThat(read("out")).containsPattern(pattern));
    }

    private String read(String file) throws IOException {
        return Files.readString(folder.resolve(file));
    }

    private String fetch(String path) throws IOException {
        String url = Pattern.compile("http://\\S+")
                .matcher(read("out"))
                .results()
                .findFirst()
                .orElseThrow()
                .group();
        try (InputStream in = URI.create(url + path).toURL().openStream()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private JsonNode json(String path) throws IOException {
        return new ObjectMapper().readTree(fetch(path));
    }
}
