package io.factorstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.RealData;
import io.factorstream.http.Api;
import io.factorstream.model.Rating;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** MovieLens 100K, split 1, from files through Kafka and one cold sweep to HTTP. */
class ServedAccuracyIT {
    @Test
    void servedPredictionsAndListsAreAccurate(@TempDir Path folder) throws IOException {
        List<Rating> test = Files.readAllLines(RealData.movieLens("u1.test")).stream()
                .map(line -> line.split("\t"))
                .map(cells -> new Rating(cells[0], cells[1], Double.parseDouble(cells[2]), 0))
                .toList();
        try (TestService service = TestService.start(folder, "--partitions=4")) {
            Invocation load = Invocation.of(
                    "load",
                    "--bootstrap-servers",
                    service.bootstrapServers(),
                    "--topic-prefix",
                    service.prefix,
                    "--ratings",
                    RealData.movieLens("u1.base"),
                    "--users",
                    RealData.movieLens("u.user"),
                    "--items",
                    RealData.movieLens("u.item"));
            assertThat(load.code()).as(load.err()).isZero();
            assertThat(service.api.sweep().get("modelVersion").asInt()).isOne();
            assertThat(service.api.get("/v1/model").get("ratings").asInt()).isEqualTo(80_000);

            List<JsonNode> answers = new ArrayList<>();
            for (List<Rating> half : List.of(test.subList(0, 10_000), test.subList(10_000, 20_000))) {
                service.api
                        .post(
                                "/v1/predictions",
                                half.stream()
                                        .map(each -> Map.of("userId", each.userId(), "itemId", each.itemId()))
                                        .toList())
                        .forEach(answers::add);
            }
            assertSameAsEvaluate(answers, folder.resolve("offline.csv"));
            double squares = 0;
            double covered = 0;
            for (int n = 0; n < test.size(); n++) {
                double rating = test.get(n).value();
                JsonNode answer = answers.get(n);
                squares += Math.pow(rating - answer.get("mean").asDouble(), 2);
                covered += rating >= answer.get("lower").asDouble()
                                && rating <= answer.get("upper").asDouble()
                        ? 1
                        : 0;
            }
            double ndcg = ndcgAt10(service.api, test);
            System.out.printf(
                    "Served: MSE %.4f, coverage %.4f, nDCG@10 %.4f%n",
                    squares / test.size(), covered / test.size(), ndcg);
            assertThat(squares / test.size()).isLessThanOrEqualTo(0.882 * 0.882);
            assertThat(covered / test.size()).isBetween(0.88, 0.92);
            assertThat(ndcg).isGreaterThanOrEqualTo(0.44);
        }
    }

    private static void assertSameAsEvaluate(List<JsonNode> answers, Path file) throws IOException {
        Offline.json(
                "evaluate",
                "--train",
                RealData.movieLens("u1.base"),
                "--test",
                RealData.movieLens("u1.test"),
                "--users",
                RealData.movieLens("u.user"),
                "--items",
                RealData.movieLens("u.item"),
                "--predictions",
                file,
                Offline.words("--probabilities --ranking blend"));
        List<String> rows = Files.readAllLines(file);
        assertThat(rows.get(0)).isEqualTo("user,item,rating,mean,stddev,p_1,p_2,p_3,p_4,p_5");
        List<String> fields = List.of(
                "/mean",
                "/stddev",
                "/probabilities/1",
                "/probabilities/2",
                "/probabilities/3",
                "/probabilities/4",
                "/probabilities/5");
        double widestGap = 0;
        for (int n = 0; n < answers.size(); n++) {
            String[] cells = rows.get(n + 1).split(",", -1);
            for (int field = 0; field < fields.size(); field++) {
                widestGap = Math.max(
                        widestGap,
                        Math.abs(answers.get(n).at(fields.get(field)).asDouble()
                                - Double.parseDouble(cells[3 + field])));
            }
        }
        assertThat(widestGap).isLessThan(1e-4);
    }

    /** An item is relevant if its test rating is 4 or more. Users without one do not count. */
    private static double ndcgAt10(Api api, List<Rating> test) {
        Map<String, Set<String>> relevant = test.stream()
                .filter(each -> each.value() >= 4)
                .collect(Collectors.groupingBy(Rating::userId, Collectors.mapping(Rating::itemId, Collectors.toSet())));
        double sum = 0;
        for (Map.Entry<String, Set<String>> user : relevant.entrySet()) {
            List<String> served = Api.itemIds(api.get("/v1/users/" + user.getKey() + "/recommendations"));
            double gain = 0;
            double ideal = 0;
            for (int place = 0; place < 10; place++) {
                double discount = 1 / Math.log(place + 2);
                gain += user.getValue().contains(served.get(place)) ? discount : 0;
                ideal += place < user.getValue().size() ? discount : 0;
            }
            sum += gain / ideal;
        }
        return sum / relevant.size();
    }
}
