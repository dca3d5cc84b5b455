package io.factorstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.factorstream.SharedBroker;
import io.factorstream.client.RatingProducer;
import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.simulation.Simulation;
import io.factorstream.stream.TestNode;
import io.factorstream.stream.backup.Export;
import io.factorstream.stream.backup.ExportFile;
import io.factorstream.stream.status.ClusterStatus;
import io.factorstream.wire.Event;
import io.factorstream.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code export} and {@code load --from} between deployments on a real broker. */
class BackupIT {
    private static final long T = 1_700_000_000_000L;
    private static final String ODD_ID = "007,\"é\"\n";
    private static final Attributes DETAILS = Attributes.of(Map.of("zip", "01234", "tags", List.of("a", "b")));

    /** Enough that some fall on each partition. */
    private static final List<String> ERASED =
            IntStream.range(0, 12).mapToObj(n -> "forgotten-" + n).toList();

    @TempDir
    Path folder;

    private TestNode start(int partitions) {
        TestNode.Options options = new TestNode.Options(folder.resolve("state" + partitions));
        options.partitions = partitions;
        return options.start();
    }

    private static Invocation run(String command, Topics topics, String... options) {
        Stream<String> common = Stream.of(
                command, "--bootstrap-servers=" + SharedBroker.bootstrapServers(), "--topic-prefix=" + topics.prefix());
        return Invocation.of(Stream.concat(common, Stream.of(options)).toArray());
    }

    private Path export(TestNode from, String name) {
        Invocation export = run("export", from.options.topics, "--out=" + folder.resolve(name));
        assertThat(export.code()).as(export.err()).isZero();
        assertThat(export.err()).doesNotContain("Warning");
        return folder.resolve(name);
    }

    private static void restore(Path export, TestNode to) {
        Invocation load = run("load", to.options.topics, "--from=" + export);
        assertThat(load.code()).as(load.err()).isZero();
        to.settle();
    }

    private static Event rate(String user, String item, double value, long time) {
        return new Event.Rate(new Rating(user, item, value, time));
    }

    /** What is later retracted, replaced or erased. */
    private static List<Event> outdated() {
        List<Event> events = new ArrayList<>(List.of(
                rate("1", "retracted", 5, T),
                rate(ODD_ID, ODD_ID, 1, 4),
                new Event.Interact(new Interaction("2", "1", "buy", T)),
                new Event.DescribeUser("3", DETAILS, T),
                new Event.DescribeItem("1", Attributes.NONE, false, T - 1),
                new Event.DescribeItem("2", null, false, T + 1),
                new Event.DescribeItem("3", null, true, T + 1),
                rate("returned", "1", 2, T),
                rate("4", "old", 2, T - 9),
                rate("cookie", "3", 5, T)));
        for (String user : ERASED) {
            events.add(rate(user, "1", 3, T + 2));
            events.add(new Event.Interact(new Interaction(user, "2", "view", T)));
            events.add(new Event.DescribeUser(user, DETAILS, T));
        }
        return events;
    }

    private static List<Event> current() {
        List<Event> events = new ArrayList<>(List.of(
                new Event.Retract("1", "retracted", T + 2),
                new Event.Rate(new Rating(ODD_ID, ODD_ID, 4.5, 5, DETAILS)),
                new Event.RetractInteraction("2", "1", "buy", T + 2),
                new Event.Interact(new Interaction("2", "1", "view", T, DETAILS)),
                new Event.Interact(new Interaction("browser", "2", Interaction.NO_ACTION, T)),
                new Event.DescribeUser("3", null, T + 2),
                new Event.DescribeUser(ODD_ID, DETAILS, 0),
                new Event.DescribeItem("1", DETAILS, false, T),
                new Event.DescribeItem("2", DETAILS, false, T),
                new Event.DescribeItem("2", null, true, T + 2),
                new Event.DescribeItem("3", null, false, T + 2),
                new Event.Erase("returned", T + 2),
                new Event.Merge("4", "cookie", T + 2),
                rate("4", "old", 3, T + 2),
                rate("returned", "2", 4, T + 3)));
        ERASED.forEach(user -> events.add(new Event.Erase(user, T + 2)));
        Simulation.stars(40, 25, 1).ratings(400).forEach(rating -> events.add(new Event.Rate(rating)));
        return events;
    }

    private static List<Long> counts(TestNode node) {
        ClusterStatus status = node.status();
        return List.of(
                status.ratings(),
                status.interactions(),
                status.users(),
                status.items(),
                status.rejected(),
                status.mergedIds());
    }

    private static void assertSameFiles(Path expected, Path actual) {
        for (ExportFile file : ExportFile.values()) {
            if (file != ExportFile.POSITIONS && file != ExportFile.ROWS) {
                assertThat(actual.resolve(file.fileName())).isNotEmptyFile();
            }
            assertThat(actual.resolve(file.fileName())).hasSameTextualContentAs(expected.resolve(file.fileName()));
        }
    }

    @Test
    void anotherNumberOfPartitionsGetsTheSameDataAndPosteriorsAndNothingOldComesBack() throws IOException {
        try (TestNode source = start(2);
                TestNode target = start(3)) {
            source.apply(outdated());
            source.apply(current());
            Path export = export(source, "first");
            assertThat(export.toFile().list()).hasSize(ExportFile.values().length + 1);
            for (String name : export.toFile().list()) {
                assertThat(export.resolve(name)).content().doesNotContain("forgotten");
            }

            // Half of the erased users have reached the target ahead of their marks.
            target.apply(ERASED.stream()
                    .limit(ERASED.size() / 2)
                    .flatMap(user -> Stream.of(rate(user, "1", 3, T), new Event.DescribeUser(user, DETAILS, T)))
                    .toList());
            restore(export, target);
            assertThat(counts(target)).isEqualTo(counts(source));
            source.sweep();
            target.sweep();
            for (String user : List.of("1", "2", "3", "17", ODD_ID, "returned", "browser", ERASED.get(0))) {
                for (String item : List.of("1", "2", "9", ODD_ID)) {
                    var expected = source.predict(user, item);
                    assertThat(target.predict(user, item).mean()).isCloseTo(expected.mean(), within(1e-5));
                    assertThat(target.predict(user, item).stddev()).isCloseTo(expected.stddev(), within(1e-5));
                }
                assertThat(target.user(user).posterior().mean())
                        .containsExactly(source.user(user).posterior().mean(), within(1e-5));
            }
            assertThat(target.user("1").version().number()).isPositive();
            await().atMost(TestNode.PATIENCE)
                    .untilAsserted(
                            () -> assertThat(target.node.catalogue().get("old").firstSeenAt())
                                    .isEqualTo(T - 9));

            target.apply(outdated());
            restore(export, target);
            assertThat(counts(target)).isEqualTo(counts(source));
            assertThat(ERASED).noneMatch(user -> target.user(user).known());
            assertSameFiles(export, export(target, "second"));
            target.apply(rate(ERASED.get(0), "1", 3, T + 3));
            assertThat(target.user(ERASED.get(0)).known()).isTrue();
        }
    }

    @Test
    void underLoadItHoldsAllThatWasAcknowledgedAndAStoppedServiceIsNotTakenForCaughtUp() throws Exception {
        Topics topics;
        AtomicInteger acknowledged = new AtomicInteger();
        try (TestNode source = start(3)) {
            topics = source.options.topics;
            AtomicBoolean stop = new AtomicBoolean();
            CompletableFuture<Void> writing =
                    CompletableFuture.runAsync(() -> writeUntil(stop, source.options, acknowledged));
            List<String> items = new ArrayList<>();
            int before;
            try {
                await().atMost(TestNode.PATIENCE).until(() -> acknowledged.get() > 100);
                before = acknowledged.get();
                Export.open(export(source, "busy"))
                        .forEachEvent(
                                ExportFile.RATINGS,
                                rate -> items.add(((Event.Rate) rate).rating().itemId()));
            } finally {
                stop.set(true);
                writing.join();
            }
            assertThat(items)
                    .doesNotHaveDuplicates()
                    .containsAll(
                            IntStream.range(0, before).mapToObj(n -> "i" + n).toList());
            // The service's own tombstone leaves a transaction's marker at the end of the users topic.
            source.apply(new Event.DescribeUser("gone", DETAILS, T));
            source.apply(new Event.Erase("gone", T));
            source.apply(rate("u0", "last", 1, T));
            source.settle();
        }

        Path series = folder.resolve("series");
        Files.createDirectories(series.resolve(topics.prefix() + "-20200101T000000Z"));
        Invocation stopped = run("export", topics, "--out=" + series, "--keep=1", "--catch-up-timeout=1ms");
        assertThat(stopped.out()).as(stopped.err()).startsWith("Exported " + (acknowledged.get() + 1) + " ratings");
        assertThat(series.toFile().list()).singleElement().asString().doesNotContain("20200101");

        try (RatingProducer producer = RatingProducer.builder(SharedBroker.bootstrapServers())
                .prefix(topics.prefix())
                .build()) {
            producer.rate("u0", "unread", 1).join();
        }
        Path out = folder.resolve("behind");
        Invocation behind = run("export", topics, "--out=" + out, "--catch-up-timeout=1ms");
        assertThat(behind.code()).isEqualTo(1);
        assertThat(behind.err()).contains("records wait in " + topics.ratings(), "--allow-lag");
        assertThat(run("load", topics, "--from=" + out).err()).contains("cut off");
        assertThat(run("export", topics, "--out=" + out, "--catch-up-timeout=1ms", "--allow-lag")
                        .err())
                .contains("Warning: the export lacks");
        assertThat(run("load", topics, "--from=" + out).err()).contains("Warning: this export lacks");

        int sent = SharedBroker.readAll(topics.ratings()).size();
        assertThat(run("load", topics, "--from=" + out, "--rating-scale=2:5").err())
                .contains("span 1:3");
        Files.writeString(out.resolve("withdrawals.jsonl"), "\n");
        assertThat(run("load", topics, "--from=" + out).code()).isEqualTo(2);
        assertThat(SharedBroker.readAll(topics.ratings())).hasSize(sent);
    }

    /** All on one partition, so that most ratings pass through an inbox. */
    private static void writeUntil(AtomicBoolean stop, TestNode.Options options, AtomicInteger acknowledged) {
        try (var producer = options.rawProducer()) {
            for (int n = 0; !stop.get() && n < 100_000; n++) {
                String json = "{\"userId\":\"u%s\",\"itemId\":\"i%s\",\"rating\":3}".formatted(n % 50, n);
                var sending =
                        producer.send(new ProducerRecord<>(options.topics.ratings(), 0, null, json.getBytes(UTF_8)));
                sending.get();
                acknowledged.incrementAndGet();
            }
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    @Test
    void mistakesAreExplainedInALine() throws IOException {
        Topics none = new Topics(SharedBroker.newPrefix());
        Path taken = Files.createFile(folder.resolve("taken"));
        Map<String, Invocation> byCause = Map.of(
                "check --topic-prefix", run("export", none, "--out=" + folder.resolve("new")),
                "is not empty", run("export", none, "--out=" + folder),
                "is not a folder", run("export", none, "--out=" + taken),
                "--keep", run("export", none, "--out=" + folder, "--keep=0"),
                "no such folder", run("load", none, "--from=" + folder.resolve("new")),
                "cannot go with", run("load", none, "--from=" + folder, "--ratings=" + taken));

        assertThat(byCause).allSatisfy((cause, mistake) -> {
            assertThat(mistake.code()).isEqualTo(2);
            assertThat(mistake.err()).contains(cause).hasLineCount(1);
        });
    }
}
