package io.factorstream.cli;

import static io.factorstream.cli.Offline.json;
import static io.factorstream.cli.Offline.number;
import static io.factorstream.cli.Offline.words;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.RealData;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Accuracy on real data, through the commands. MovieLens figures are means over its five splits. */
class AccuracyTest {
    private static List<Object> attributes() {
        return List.of("--users", RealData.movieLens("u.user"), "--items", RealData.movieLens("u.item"));
    }

    private static List<JsonNode> onEachSplit(List<Object> files, String options) throws IOException {
        List<JsonNode> results = new ArrayList<>();
        for (int split = 1; split <= 5; split++) {
            Path train = RealData.movieLens("u" + split + ".base");
            Path test = RealData.movieLens("u" + split + ".test");
            results.add(json("evaluate", "--train", train, "--test", test, files, words(options)));
        }
        return results;
    }

    private static double mean(List<JsonNode> results, String pointer) {
        return results.stream()
                .mapToDouble(result -> number(result, pointer))
                .average()
                .orElseThrow();
    }

    private static double paperMse(String options) throws IOException {
        return mean(
                onEachSplit(attributes(), options + " --max-lists 0 --covariates user.age,user.gender,item.genres"),
                "/mse");
    }

    @ParameterizedTest
    @CsvSource({"user-intercept, 1.0553, 0.003", "crossed, 0.8845, 0.003", "soft-impute --rank 3, 0.8779, 0.02"})
    void theBaselinesMatchThePaper(String model, double published, double margin) throws IOException {
        assertThat(paperMse("--model " + model)).isCloseTo(published, within(margin));
    }

    /** If one rank is at or below the paper's figure, so is the best of 1 to 3. */
    @ParameterizedTest
    @CsvSource({"factor, 3, 0.9031", "factor-user, 2, 0.8638", "factor-crossed, 1, 0.8788"})
    void theFactorModelsDoAsWellAsInThePaper(String model, int rank, double published) throws IOException {
        assertThat(paperMse("--model " + model + " --rank " + rank)).isLessThanOrEqualTo(published);
    }

    @ParameterizedTest
    @CsvSource({"true, choice, 0.767", "false, blend, 0.78"})
    void theDefaultModelIsAccurateCalibratedAndRanksWell(boolean described, String ranking, double mse)
            throws IOException {
        List<JsonNode> results = onEachSplit(
                described ? attributes() : List.of(), (described ? "--seed 1" : "--rank 10") + " --ranking " + ranking);

        assertThat(mean(results, "/mse")).isLessThanOrEqualTo(mse);
        assertThat(mean(results, "/coverage")).isBetween(0.89, 0.91);
        assertThat(mean(results, "/ndcg10")).isGreaterThanOrEqualTo(0.40);
    }

    @Test
    void theDefaultModelLearnsWellInTimeOrder() throws IOException {
        JsonNode result =
                json("evaluate", "--progressive", RealData.movieLens("u.data"), attributes(), "--max-lists", 0);

        assertThat(number(result, "/count")).isEqualTo(100_000);
        assertThat(number(result, "/rmse")).isLessThanOrEqualTo(0.8985);
        assertThat(result.at("/breakdown/groups"))
                .hasSize(6)
                .allSatisfy(group -> assertThat(number(group, "/coverage")).isBetween(0.88, 0.92));
        assertThat(result.at("/breakdown/firstRatings"))
                .hasSize(2)
                .allSatisfy(first -> assertThat(number(first, "/bias")).isCloseTo(0, within(0.1)));
        assertThat(number(result, "/breakdown/probabilities/logLoss")).isLessThanOrEqualTo(1.215);
    }

    @ParameterizedTest
    @CsvSource({"beauty, 0.0611", "lastfm, 0.052"})
    void listsFindEachUsersLastItem(String name, double floor) throws IOException {
        JsonNode result = json("evaluate", "--ratings", RealData.find(name + "/events.csv.gz"), "--split", "last");

        assertThat(number(result, "/ndcg10")).isGreaterThanOrEqualTo(floor);
    }

    // The figures below are those of lme4 1.1-31, by maximum likelihood.

    private static JsonNode instEval(String model) throws IOException {
        String columns = "--user-column s --item-column d --rating-column y --covariates service";
        return json("fit", "--ratings", RealData.instEval(), words(columns + " --model " + model));
    }

    private static void assertCoefficient(JsonNode fit, String name, double estimate, double stdError) {
        assertThat(number(fit, "/coefficients/" + name + "/estimate")).isCloseTo(estimate, within(0.003));
        assertNear(fit, "/coefficients/" + name + "/stdError", stdError);
    }

    private static void assertNear(JsonNode fit, String pointer, double expected) {
        assertThat(number(fit, pointer)).as(pointer).isCloseTo(expected, withinPercentage(5));
    }

    @Test
    void userInterceptMatchesLme4() throws IOException {
        JsonNode fit = instEval("user-intercept");

        assertThat(number(fit, "/logLikelihood")).isCloseTo(-124316.83, within(0.01));
        assertCoefficient(fit, "intercept", 3.26396, 0.00897);
        assertCoefficient(fit, "service", -0.12535, 0.00997);
        assertNear(fit, "/variances/user", 0.09955);
        assertNear(fit, "/variances/residual", 1.67262);
    }

    @Test
    void crossedMatchesLme4() throws IOException {
        JsonNode fit = instEval("crossed");

        assertCoefficient(fit, "intercept", 3.28328, 0.01881);
        assertCoefficient(fit, "service", -0.09114, 0.01327);
        assertNear(fit, "/variances/user", 0.10564);
        assertNear(fit, "/variances/item", 0.27121);
        assertNear(fit, "/variances/residual", 1.38660);
    }

    @Test
    void slopesMatchesLme4() throws IOException {
        JsonNode fit = instEval("slopes --slopes service");

        assertCoefficient(fit, "intercept", 3.28339, 0.01945);
        assertCoefficient(fit, "service", -0.06954, 0.02337);
        assertNear(fit, "/variances/user", 0.09978);
        assertNear(fit, "/variances/item", 0.27303);
        assertNear(fit, "/variances/residual", 1.36106);
        assertNear(fit, "/covariances/item/service/service", 0.18212);
        assertNear(fit, "/covariances/item/intercept/service", -0.08674);
        assertNear(fit, "/covariances/user/service/service", 0.04379);
    }
}
