package io.factorstream.cli;

import static io.factorstream.cli.Offline.column;
import static io.factorstream.cli.Offline.json;
import static io.factorstream.cli.Offline.number;
import static io.factorstream.cli.Offline.numbers;
import static io.factorstream.cli.Offline.run;
import static io.factorstream.cli.Offline.words;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.model.Rating;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class EvaluateCommandTest {
    private static final Simulation SIMULATION = Simulation.stars(60, 50, 2);
    private static final List<Rating> RATINGS = SIMULATION.ratings(1200);

    @TempDir
    Path folder;

    private Path ratings;
    private Path out;

    static Stream<String> models() {
        Stream<String> kinds = Arrays.stream(ModelKind.values())
                .filter(kind -> kind != ModelKind.SLOPES)
                .flatMap(kind -> Stream.of("--model " + kind, "--model " + kind + " --noise per-item"));
        return Stream.concat(kinds, Stream.of("--model soft-impute"));
    }

    @BeforeEach
    void writeRatings() {
        ratings = Offline.writeRatings(folder.resolve("ratings.csv"), RATINGS);
        out = folder.resolve("out.csv");
    }

    private Path file(String name, String rows) throws IOException {
        return Files.writeString(folder.resolve(name), "user,item,rating\n" + rows.replace(' ', '\n') + "\n");
    }

    @Test
    void theMetricsAndBaselinesMatchACalculationByHand() throws IOException {
        // By popularity the items stand a, b, c. User u has rated a; v is new; w likes nothing that is held out.
        Path train = file("train.csv", "u,a,5 w,a,4 x,a,3 w,b,2 x,b,1 x,c,3");
        Path test = file("test.csv", "v,b,4 u,c,5 w,c,1 v,unseen,5 w,c,2");
        JsonNode result = json("evaluate", "--train", train, "--test", test, "--predictions", out);
        double[] rating = numbers(out, "rating");
        double[] mean = numbers(out, "mean");
        double[] stddev = numbers(out, "stddev");
        double[] errors = IntStream.range(0, 5)
                .mapToDouble(row -> Math.abs(rating[row] - mean[row]))
                .toArray();
        double mse = Arrays.stream(errors).map(error -> error * error).sum() / 5;
        long covered = IntStream.range(0, 5)
                .filter(row -> errors[row] <= 1.645 * stddev[row])
                .count();
        double second = Math.log(2) / Math.log(3);

        assertThat(Files.readAllLines(out).get(0)).isEqualTo("user,item,rating,mean,stddev");
        assertThat(column(out, "item")).containsExactly("b", "c", "c", "unseen", "c");
        assertThat(number(result, "/count")).isEqualTo(5);
        assertThat(number(result, "/mse")).isCloseTo(mse, within(1e-12));
        assertThat(number(result, "/rmse")).isCloseTo(Math.sqrt(mse), within(1e-12));
        assertThat(number(result, "/mae")).isCloseTo(Arrays.stream(errors).sum() / 5, within(1e-12));
        assertThat(number(result, "/coverage")).isEqualTo(covered / 5.0);
        assertThat(number(result, "/baselines/mean/mse")).isCloseTo(14 / 5.0, within(1e-12));
        assertThat(number(result, "/ndcgUsers")).isEqualTo(2);
        assertThat(number(result, "/baselines/popularity/ndcg10"))
                .isCloseTo((second + second / (1 + second)) / 2, within(1e-12));
    }

    @Test
    void aRandomSplitFollowsItsSeedAndATemporalOneHoldsOutTheNewest() throws IOException {
        List<Rating> shuffled = new ArrayList<>(RATINGS);
        Collections.shuffle(shuffled, new Random(1));
        Offline.writeRatings(ratings, shuffled);
        List<String> newest =
                RATINGS.subList(1080, 1200).stream().map(Rating::itemId).toList();

        assertThat(heldOutItems("--seed 1"))
                .hasSize(240)
                .isEqualTo(heldOutItems("--seed 1"))
                .isNotEqualTo(heldOutItems("--seed 2"));
        assertThat(heldOutItems("--split temporal --test-fraction 0.1")).containsExactlyInAnyOrderElementsOf(newest);
    }

    private List<String> heldOutItems(String options) throws IOException {
        json("evaluate", "--ratings", ratings, "--model", "crossed", "--predictions", out, words(options));
        return column(out, "item");
    }

    @ParameterizedTest
    @MethodSource("models")
    void rescalingTheRatingsRescalesThePredictions(String model) throws IOException {
        List<Object> attributes = Offline.writeAttributes(folder, SIMULATION);
        List<Rating> percent = RATINGS.stream()
                .map(rating ->
                        new Rating(rating.userId(), rating.itemId(), 25 * (rating.value() - 1), rating.timestamp()))
                .toList();
        Path rescaled = Offline.writeRatings(folder.resolve("percent.csv"), percent);
        JsonNode stars = json("evaluate", "--ratings", ratings, attributes, words(model), "--predictions", out);
        double[] means =
                Arrays.stream(numbers(out, "mean")).map(mean -> 25 * (mean - 1)).toArray();
        double[] stddevs =
                Arrays.stream(numbers(out, "stddev")).map(stddev -> 25 * stddev).toArray();
        JsonNode hundred = json("evaluate", "--ratings", rescaled, attributes, words(model), "--predictions", out);

        assertThat(numbers(out, "mean")).containsExactly(means, within(0.01));
        assertThat(numbers(out, "stddev")).containsExactly(stddevs, within(0.01));
        assertThat(number(hundred, "/ndcg10")).isCloseTo(number(stars, "/ndcg10"), within(0.001));
    }

    @ParameterizedTest
    @MethodSource("models")
    void degenerateDataGivesFiniteAnswers(String model) throws IOException {
        Path test = file("test.csv", "u,a,3 u,new,4 new,a,2 new,new,5");
        List<String> options = words(model + " --rank 8");
        for (String rows : List.of(
                "u,a,3",
                "u,a,1 u,b,5 u,c,2",
                "u,a,1 v,a,5 w,a,2",
                "u,a,4 u,b,4 v,a,4 v,c,4",
                "u,a,0 v,b,0",
                "u,a,1 u,b,5 v,a,2 v,b,3 w,a,4")) {
            Path train = file("train.csv", rows);
            json("evaluate", "--train", train, "--test", test, "--predictions", out, options);
            JsonNode fit = json("fit", "--ratings", train, options);
            DoubleSummaryStatistics range =
                    Arrays.stream(numbers(train, "rating")).summaryStatistics();

            assertThat(Arrays.stream(numbers(out, "mean")))
                    .as(rows)
                    .allMatch(mean -> mean >= range.getMin() && mean <= range.getMax());
            assertThat(Arrays.stream(numbers(out, "stddev"))).as(rows).allMatch(stddev -> stddev > 0 && stddev < 100);
            assertThat(number(fit, "/coefficients/intercept/estimate")).as(rows).isFinite();
            assertThat(number(fit, "/coefficients/intercept/stdError")).as(rows).isPositive();
            assertThat(number(fit, "/variances/residual")).as(rows).isPositive();
        }
    }

    @Test
    void aProgressiveRunScoresEveryRowAndBeatsTheRunningMean() throws IOException {
        List<Rating> withRepeat = new ArrayList<>(RATINGS);
        withRepeat.add(RATINGS.get(0));
        Offline.writeRatings(ratings, withRepeat);
        JsonNode result = json("evaluate", "--progressive", ratings, "--rank", 2, "--predictions", out);

        assertThat(column(out, "user")).hasSize(1201);
        assertThat(number(result, "/rmse")).isLessThan(0.95 * number(result, "/baselines/mean/rmse"));
    }

    @Test
    void theTableShowsTheModelBesideTheBaselines() {
        assertThat(run("evaluate", "--ratings", ratings, "--model", "crossed").out())
                .containsPattern("model( +[\\d.]+%?){7}\\R")
                .containsPattern("mean rating( +[\\d.]+){3}\\R")
                .containsPattern("popularity( +[\\d.]+%?){3}\\R")
                .containsPattern("trend( +[\\d.]+%?){3}\\R");
    }

    @Test
    void testPairsThatWereFittedArePointedOutAndNotRanked() {
        Invocation result = run("evaluate", "--train", ratings, "--test", ratings, "--model", "crossed", "--json");

        assertThat(result.err()).contains("1200 of the 1200 test ratings are of pairs in the training data too");
        assertThat(result.out()).contains("\"ndcg10\" : null");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--seed 1 | give one of",
                "--ratings F --progressive F | give one of",
                "--train F | --train and --test go together",
                "--progressive F --split temporal | need --ratings",
                "--ratings F --test-fraction 1 | between 0 and 1",
                "--ratings F --model svd | is not one of",
                "--ratings F --rank 0 | the rank must be",
                "--ratings F --rank most | neither a whole number nor auto",
                "--ratings F --model factor --rank auto | can choose its rank",
                "--ratings F --probabilities | needs --predictions",
                "--ratings F --model slopes | needs --slopes",
                "--ratings F --slopes user.age | needs --model slopes",
                "--ratings F --lambda 1 | needs --model soft-impute",
                "--ratings F --model soft-impute --lambda -1 | zero or more",
                "--progressive F --model soft-impute | has no posterior",
                "--ratings F --covariates user.age | needs attributes from --users",
                "--progressive F --covariates item.year | needs attributes from --items",
                "--ratings F --rating-scale 2:3 | is outside --rating-scale 2:3",
                "--ratings F --predictions F | would be overwritten",
                "--ratings F --predictions F/missing/out.csv | its folder does not exist"
            })
    void badUsageIsRefusedWithItsCause(String line, String cause) {
        List<String> words = words(line).stream()
                .map(word -> word.replaceFirst("^F", ratings.toString()))
                .toList();
        Invocation result = run("evaluate", words);

        assertThat(result.code()).isEqualTo(2);
        assertThat(result.err()).contains(cause);
        assertThat(result.out()).isEmpty();
    }
}
