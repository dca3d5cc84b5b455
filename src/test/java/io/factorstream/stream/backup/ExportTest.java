package io.factorstream.stream.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.stream.intake.RestoreNote;
import io.factorstream.stream.store.ErasureMark;
import io.factorstream.wire.Event;
import io.factorstream.wire.records.RowMemory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The files alone: what is written is read back exactly, and nothing else passes for it. */
class ExportTest {
    private static final ErasureMark MARK = new ErasureMark("ab".repeat(32), 5);
    private static final List<String> IDS =
            List.of("007", "7", "1e3", "null", " a ", "=1+1", "a,\"b\"\r\n\\", "\0", "\u2028", "\ufeffZürich 🎬");

    private static final List<RestoreNote> NOTES = List.of(
            new RestoreNote.Position("shop.reviews", "a-_B", 3, 1970),
            new RestoreNote.Row("shop.reviews", List.of(0, 3), "ab".repeat(16), new RowMemory.Entry(IDS, 1970, 2, 3)),
            new RestoreNote.FirstSeen(IDS.get(6), 1970));

    private final List<Event> written = new ArrayList<>();

    @TempDir
    Path folder;

    private Manifest manifest;

    @BeforeEach
    void write() throws IOException {
        Attributes attributes = Attributes.of(Map.of(
                "zip", "01234", "n", 0.1 + 0.2, "zero", -0.0, "none", List.of(), "long", List.of("é\n".repeat(9000))));
        long time = 0;
        for (String id : IDS) {
            written.add(new Event.Rate(new Rating(id, id, id.length() / 3.0 - 1, time, attributes)));
            written.add(new Event.Retract(id, id, time));
            written.add(new Event.Interact(new Interaction(id, id, id, time, attributes)));
            written.add(new Event.Interact(new Interaction(id, id, Interaction.NO_ACTION, time)));
            written.add(new Event.RetractInteraction(id, id, id, time));
            written.add(new Event.DescribeUser(id, time == 0 ? Attributes.NONE : attributes, time));
            written.add(new Event.DescribeItem(id, time == 0 ? Attributes.NONE : attributes, true, time));
            written.add(new Event.DescribeItem(id, null, time % 2 == 0, time));
            written.add(new Event.Merge(id, "visitor " + id, time));
            time = 29 * time + 1;
            time %= 1_700_000_000_000L;
        }
        try (ExportWriter writer = new ExportWriter(folder)) {
            written.forEach(writer::add);
            writer.add(MARK);
            NOTES.forEach(writer::add);
            assertRefused("cut off");
            manifest = writer.finish("shop", Instant.EPOCH, true);
        }
    }

    private void assertRefused(String... cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Export.open(folder))
                .withMessageContainingAll(cause);
    }

    @Test
    void idsTimesAndNumbersComeBackExactly() {
        Export export = Export.open(folder);
        List<Event> events = new ArrayList<>();
        List<ErasureMark> marks = new ArrayList<>();

        export.forEachMark(marks::add);
        List<RestoreNote> notes = new ArrayList<>();
        Arrays.stream(ExportFile.values()).skip(1).forEach(file -> {
            if (file.holdsNotes()) {
                export.forEachNote(file, notes::add);
            } else {
                export.forEachEvent(file, events::add);
            }
        });
        assertThat(notes).isEqualTo(NOTES);

        assertThat(events).containsExactlyInAnyOrderElementsOf(written);
        assertThat(marks).containsExactly(MARK);
        assertThat(export.manifest()).isEqualTo(manifest);
        assertThat(manifest.ratingRange()).isEqualTo(new RatingScale(1 / 3.0 - 1, 10 / 3.0 - 1));
    }

    @Test
    void anyJsonReaderFindsOneRecordOnEachLineWithItsIdAsText() throws IOException {
        List<String> ids = new ArrayList<>();
        List<String> lines = Files.readAllLines(folder.resolve("rating-retractions.jsonl"));
        for (String line : lines) {
            ids.add(new ObjectMapper().readTree(line).get("userId").textValue());
        }

        assertThat(ids).isEqualTo(IDS);
        assertThat(lines.get(0)).isEqualTo("""
                {"userId":"007","itemId":"007","type":"retraction","timestamp":"1970-01-01T00:00:00.000Z"}""");
    }

    @ParameterizedTest
    @EnumSource(ExportFile.class)
    void aFileThatIsCutAlteredOrMissingIsNoticed(ExportFile file) throws IOException {
        Path path = folder.resolve(file.fileName());
        String whole = Files.readString(path);

        Files.writeString(path, whole.substring(0, whole.lastIndexOf('\n', whole.length() - 2) + 1));
        assertRefused(file.fileName(), "the manifest says");
        Files.writeString(path, whole.replaceFirst("1970", "1971"));
        assertRefused(file.fileName(), "altered");
        Files.delete(path);
        assertRefused(file.fileName(), "missing");
    }

    @Test
    void aManifestThatIsCutShortenedOrOfALaterFormatIsRefused() throws IOException {
        Path path = folder.resolve("manifest.json");
        String whole = Files.readString(path);

        for (int length = 0; length < whole.strip().length(); length += 37) {
            Files.writeString(path, whole.substring(0, length));
            assertRefused("manifest.json");
        }
        Files.writeString(path, whole.replace("erasures.jsonl", "other.jsonl"));
        assertRefused("manifest.json", "erasures.jsonl");
        Files.writeString(path, whole.replace("\"exportFormat\" : 2", "\"exportFormat\" : 3"));
        assertRefused("in format 3");
    }

    @Test
    void anExportOfTheFirstFormatOpensWithoutTheLaterFiles() throws IOException {
        ObjectNode first = ((ObjectNode) new ObjectMapper().readTree(manifest.toJson())).put("exportFormat", 1);
        for (String later : List.of("positions.jsonl", "rows.jsonl", "first-seen.jsonl", "merges.jsonl")) {
            first.withObject("/files").remove(later);
            Files.delete(folder.resolve(later));
        }
        Files.writeString(folder.resolve("manifest.json"), first.toString());

        Export export = Export.open(folder);
        List<Event> events = new ArrayList<>();
        export.forEachEvent(ExportFile.MERGES, events::add);
        export.forEachEvent(ExportFile.RATINGS, events::add);
        assertThat(events).hasSize(IDS.size());
    }

    @Test
    void aFileThatChangesAfterItWasCheckedIsNoticedToo() throws IOException {
        Export export = Export.open(folder);
        Files.writeString(folder.resolve("ratings.jsonl"), "");

        assertThatIllegalArgumentException()
                .isThrownBy(() -> export.forEachEvent(ExportFile.RATINGS, event -> {}))
                .withMessageContaining("not whole");
    }

    @Test
    void aBadLineUnderAMatchingManifestIsNamed() throws IOException {
        replace(ExportFile.RATINGS, "{\"userId\":\"a\",\"itemId\":\"b\",\"rating\":1}\n");
        replace(ExportFile.ERASURES, "{\"userHash\":\"ana\",\"timestamp\":1}\n");
        Export export = Export.open(folder);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> export.forEachEvent(ExportFile.RATINGS, event -> {}))
                .withMessageContainingAll("ratings.jsonl, line 1", "timestamp");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> export.forEachMark(mark -> {}))
                .withMessageContainingAll("erasures.jsonl, line 1", "userHash");
        replace(ExportFile.ROWS, new String(NOTES.get(1).toRecord(), UTF_8).replace("abab", "") + "\n");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Export.open(folder).forEachNote(ExportFile.ROWS, note -> {}))
                .withMessageContainingAll("rows.jsonl, line 1", "32 lower-case hex digits");
        replace(ExportFile.USERS, "{}");
        assertRefused("users.jsonl", "middle of a line");
    }

    private void replace(ExportFile file, String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        Tally tally = new Tally();
        tally.add(bytes, bytes.length);
        Map<ExportFile, Manifest.Contents> files = new EnumMap<>(manifest.files());
        files.put(file, tally.finish());
        manifest = new Manifest("shop", Instant.EPOCH, true, null, files);
        Files.write(folder.resolve(file.fileName()), bytes);
        Files.writeString(folder.resolve("manifest.json"), manifest.toJson());
    }
}
