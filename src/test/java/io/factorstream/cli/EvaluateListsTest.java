package io.factorstream.cli;

import static io.factorstream.cli.Offline.column;
import static io.factorstream.cli.Offline.json;
import static io.factorstream.cli.Offline.number;
import static io.factorstream.cli.Offline.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvaluateListsTest {
    @TempDir
    Path folder;

    private Path file(String name, String header, String rows) throws IOException {
        return Files.writeString(
                folder.resolve(name), header + "\n" + rows.strip().replace(' ', '\n') + "\n");
    }

    /** Each user walks along a ring of items, and at the end takes what {@code last} says. */
    private Path walks(String name, IntFunction<String> last) throws IOException {
        StringBuilder rows = new StringBuilder();
        for (int user = 0; user < 400; user++) {
            for (int step = 0; step <= 8; step++) {
                String item = step < 8 ? ring(user + step) : last.apply(user);
                rows.append("u" + user + "," + item + ",view," + (1_600_000_000 + 100 * user + step) + " ");
            }
        }
        return file(name, "user,item,action,timestamp", rows.toString());
    }

    private static String ring(int place) {
        return "i" + place * 37 % 101;
    }

    @Test
    void theListsAreScoredAsACalculationByHandScoresTheirFile() throws IOException {
        Path lists = folder.resolve("lists.csv");
        JsonNode result = json(
                "evaluate",
                "--ratings",
                walks("log.csv", user -> ring(user + 8 + user % 3 * 7)),
                "--split",
                "last",
                "--lists",
                lists);
        List<String> users = column(lists, "user");
        List<String> items = column(lists, "item");
        double gain = 0;
        double hits = 0;
        Set<String> listed = new HashSet<>();
        for (int row = 0; row < users.size(); row++) {
            int user = Integer.parseInt(users.get(row).substring(1));
            boolean hit = items.get(row).equals(ring(user + 8 + user % 3 * 7));
            hits += hit ? 1 : 0;
            gain += hit && row % 20 < 10 ? Math.log(2) / Math.log(row % 20 + 2) : 0;
            listed.add(items.get(row));
            assertThat(IntStream.range(0, 8).mapToObj(step -> ring(user + step)))
                    .doesNotContain(items.get(row));
        }
        assertThat(users).hasSize(400 * 20);
        assertThat(number(result, "/ndcg10"))
                .isCloseTo(gain / 400, within(1e-9))
                .isGreaterThan(0.3);
        assertThat(number(result, "/recall20")).isCloseTo(hits / 400, within(1e-9));
        assertThat(number(result, "/catalogueShare")).isCloseTo(listed.size() / 101.0, within(1e-9));
        assertThat(number(result, "/baselines/popularity/ndcg10")).isLessThan(0.1);
        assertThat(result.has("mse")).isFalse();
    }

    @Test
    void whatIsHeldOutChangesNoList() throws IOException {
        Path one = folder.resolve("one.csv");
        Path other = folder.resolve("other.csv");
        json("evaluate", "--ratings", walks("next.csv", user -> ring(user + 8)), "--split", "last", "--lists", one);
        json(
                "evaluate",
                "--ratings",
                walks("far.csv", user -> "secret" + user % 2),
                "--split",
                "last",
                "--lists",
                other);
        assertThat(other).hasSameTextualContentAs(one);
    }

    @Test
    void inTimeOrderAnEventIsRankedBeforeItIsLearned() throws IOException {
        // Nobody has taken any of these items before, so only a look ahead could list one.
        String fresh = IntStream.range(0, 60)
                .mapToObj(n -> "u" + n % 30 + ",i" + n + ",view")
                .collect(Collectors.joining(" "));
        JsonNode unknowable = json("evaluate", "--progressive", file("fresh.csv", "user,item,action", fresh));
        assertThat(number(unknowable, "/rankedEvents")).isEqualTo(30);
        assertThat(number(unknowable, "/recall20")).isZero();

        JsonNode learnable = json("evaluate", "--progressive", walks("log.csv", user -> ring(user + 8)));
        assertThat(number(learnable, "/ndcg10")).isGreaterThan(0.6);
        assertThat(number(
                        json("evaluate", "--progressive", folder.resolve("fresh.csv"), "--max-lists", 7),
                        "/rankedEvents"))
                .isEqualTo(7);
    }

    @Test
    void aSampleOfUsersIsScoredOnRequestAndSaidToBeOne() throws IOException {
        Path log = walks("log.csv", user -> ring(user + 8));
        JsonNode sampled = json("evaluate", "--ratings", log, "--split", "last", "--max-lists", 7);
        assertThat(number(sampled, "/sampledUsers")).isEqualTo(7);
        assertThat(number(sampled, "/ndcgUsers")).isEqualTo(7);
        assertThat(json("evaluate", "--ratings", log, "--split", "last").has("sampledUsers"))
                .isFalse();
    }

    @Test
    void ratingsThatAreAllAlikeGetListsAndNoErrorFigures() throws IOException {
        Path train = file(
                "train.csv",
                "user,item,rating",
                "u,a,1 "
                        + IntStream.range(0, 30)
                                .mapToObj(n -> "v" + n / 2 + (n % 2 == 0 ? ",a,1" : ",b,1"))
                                .collect(Collectors.joining(" ")));
        JsonNode result = json("evaluate", "--train", train, "--test", file("test.csv", "user,item,rating", "u,b,1"));
        assertThat(result.has("mse")).isFalse();
        assertThat(number(result, "/recall20")).isEqualTo(1);
    }

    @Test
    void aRatingOnTheLineOfATinyScaleIsRelevant() throws IOException {
        Path train = file("train.csv", "user,item,rating", "u,a,0.00001 v,a,0.00005 v,b,0.00003");
        JsonNode result = json(
                "evaluate",
                "--train",
                train,
                "--test",
                file("test.csv", "user,item,rating", "u,b,0.00004"),
                "--rating-scale",
                "0.00001:0.00005");
        assertThat(number(result, "/ndcgUsers")).isEqualTo(1);
    }

    @Test
    void simulatedEventsCanBeEvaluatedButNotAsRatings() throws IOException {
        Path log = Files.writeString(
                folder.resolve("log.csv"),
                run("simulate", "--users", 200, "--items", 100, "--events", 4000)
                        .out());
        assertThat(column(log, "action")).hasSize(4000);
        assertThat(number(json("evaluate", "--ratings", log), "/recall20")).isGreaterThan(0.2);
        assertThat(run("evaluate", "--ratings", log, "--ranking", "blend").err())
                .contains("needs ratings");
        assertThat(run("evaluate", "--ratings", log, "--predictions", folder.resolve("out.csv"))
                        .err())
                .contains("use --lists");
    }
}
