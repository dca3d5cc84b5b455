package io.factorstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.model.Rating;
import io.factorstream.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the report says. {@link PageIT} opens one in a browser. */
class EvaluateReportTest {
    @TempDir
    Path folder;

    private JsonNode result;

    private String report(Object... args) throws IOException {
        Path file = folder.resolve("report.html");
        result = Offline.json(Stream.concat(
                        Stream.of("evaluate", "--rank=3", "--max-iterations=10", "--report", file), Stream.of(args))
                .toArray());
        return Files.readString(file);
    }

    private Path file(List<Rating> ratings) {
        return Offline.writeRatings(folder.resolve("r.csv"), ratings);
    }

    @Test
    void dataWithTastesIsWorthServingAndThePlotsHoldTheFiguresOfTheJson() throws IOException {
        String report = report("--ratings", file(Simulation.fans(200, 150, 1).ratings(4000)), "--split=temporal");

        assertThat(report)
                .contains("<h2>This data is worth serving.</h2>", "checked on the newest", "<h3>User <bdi>")
                .contains(
                        "id='lists'",
                        "id='accuracy'",
                        "id='calibration'",
                        "id='coverage'",
                        "id='history'",
                        "is 4 or more")
                .doesNotContain("NaN", "://", "<script");
        for (String figure : List.of("/rmse", "/baselines/mean/mae", "/ndcg10", "/baselines/popularity/ndcg10")) {
            assertThat(report)
                    .contains("<td>"
                            + String.format(
                                    Locale.ROOT, "%.3g", result.at(figure).asDouble()) + "</td>");
        }
        assertThat(report)
                .contains(String.format(
                        Locale.ROOT,
                        "<td>%.1f%%</td>",
                        100 * result.at("/breakdown/groups/newUsers/coverage").asDouble()));
    }

    @Test
    void noiseIsNotCalledWorthServingAndItsIntervalsAreCalibrated() throws IOException {
        Random random = new Random(1);
        List<Rating> noise = IntStream.range(0, 4000)
                .mapToObj(n -> new Rating(
                        "u" + n % 200, "i" + random.nextInt(150), 1000 * random.nextGaussian(), 1_600_000_000_000L + n))
                .toList();

        String report = report("--ratings", file(noise));

        assertThat(report)
                .doesNotContain("data is worth serving<", "This data is worth")
                .contains("That the rating lies in an interval");
        assertThat(report).containsPattern("Said 50\\.0%, came true in (4[5-9]|5[0-4])");
    }

    @Test
    void listsThatOnlyMatchPopularityAreNotWorthServingUnlessTheTestFrozeThem() throws IOException {
        Random random = new Random(1);
        String rows = IntStream.range(0, 6000)
                .mapToObj(n -> "u" + n / 3 + ",i" + (int) (-4 * Math.log(random.nextDouble())))
                .collect(Collectors.joining("\n", "user,item\n", "\n"));

        Path events = Files.writeString(folder.resolve("e.csv"), rows);

        assertThat(report("--ratings", events, "--split=last"))
                .contains("not worth serving yet", "6,000 events")
                .doesNotContain("id='accuracy'");
        assertThat(report("--ratings", events, "--split=temporal"))
                .contains("cannot tell", "with --progressive before");
    }

    @Test
    void aFewRowsProveNothingAndTestingOnTheTrainingDataIsPointedOut() throws IOException {
        Path few = file(Simulation.stars(5, 6, 1).ratings(12));

        assertThat(report("--progressive", few))
                .contains("cannot tell", "too few to judge by")
                .doesNotContain("NaN", "NA%");
        assertThat(report("--train", few, "--test", few))
                .contains("flatters the model")
                .doesNotContain("NaN", "NA%");
    }

    @Test
    void itNeverOverwritesTheData() {
        Path data = file(Simulation.stars(5, 6, 1).ratings(12));

        Invocation refused = Invocation.of("evaluate", "--ratings", data, "--report", data);

        assertThat(refused.code()).isEqualTo(2);
        assertThat(refused.err()).contains("--report", "would be overwritten");
    }
}
