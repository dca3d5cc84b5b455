package io.factorstream.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.dataset.Datasets;
import io.factorstream.dataset.ReadOptions;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingTable;
import io.factorstream.model.fit.SweepSchedule;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code evaluate --progressive} measures, from outside a running service. */
@Command(
        name = "replay",
        description = "Replays ratings in time order, and scores the lists that HTTP gives on the way.")
final class ReplayBenchmark extends Benchmark {
    private static final int LENGTH = 10;
    private static final int BATCH = 1000;

    @Option(names = "--ratings", required = true, paramLabel = "FILE", description = "Ratings with times.")
    private Path file = Path.of("");

    @Option(names = "--lists", description = "How many ratings of the second half to rank (default: 2000).")
    private int lists = 2000;

    @Mixin
    private final ServeOptions serve = new ServeOptions("1g");

    private final Map<String, Set<String>> taken = new HashMap<>();

    @Override
    void run(Sandbox sandbox) throws Exception {
        RatingTable table = Datasets.read(file, null, null, new ReadOptions()).ratings();
        List<Rating> log = table.stream()
                .sorted(Comparator.comparingLong(Rating::timestamp))
                .toList();
        int half = log.size() / 2;
        double served = 0;
        double trend = 0;
        try (Broker broker = new Broker(sandbox)) {
            Service service = new Service(
                    sandbox,
                    broker,
                    "service",
                    serve,
                    "--rating-scale=" + table.range().min() + ":"
                            + table.range().max());
            int sent = 0;
            int swept = 0;
            for (int n = 0; n < lists; n++) {
                int next = half + (int) ((long) n * (log.size() - half) / lists);
                send(service, log.subList(sent, next));
                sent = next;
                if (sent - swept >= SweepSchedule.changesDue(swept)) {
                    service.sweep();
                    swept = sent;
                }
                Rating rating = log.get(next);
                String user = Service.inPath(rating.userId());
                int enough =
                        LENGTH + taken.getOrDefault(rating.userId(), Set.of()).size();
                served += gain(service.get("/v1/users/" + user + "/recommendations?limit=" + LENGTH), rating);
                trend += gain(service.get("/v1/trending?limit=" + enough), rating);
            }
        }
        Report.line("nDCG@10 of the served lists", String.format(Locale.ROOT, "%.4f", served / lists));
        Report.line("nDCG@10 of the trending list", String.format(Locale.ROOT, "%.4f", trend / lists));
        Report.atLeast("served lists, beside the trending one", served / trend, 1);
    }

    private void send(Service service, List<Rating> ratings) throws IOException, InterruptedException {
        for (int from = 0; from < ratings.size(); from += BATCH) {
            service.post(
                    "/v1/ratings?wait=true",
                    ratings.subList(from, Math.min(ratings.size(), from + BATCH)).stream()
                            .map(r -> Map.of(
                                    "userId",
                                    r.userId(),
                                    "itemId",
                                    r.itemId(),
                                    "rating",
                                    r.value(),
                                    "timestamp",
                                    r.timestamp()))
                            .toList());
        }
        ratings.forEach(
                r -> taken.computeIfAbsent(r.userId(), id -> new HashSet<>()).add(r.itemId()));
    }

    private double gain(JsonNode list, Rating next) {
        List<String> ids = new ArrayList<>();
        list.required("items").forEach(item -> ids.add(item.required("itemId").asText()));
        ids.removeAll(taken.getOrDefault(next.userId(), Set.of()));
        int place = ids.indexOf(next.itemId());
        return place < 0 || place >= LENGTH ? 0 : Math.log(2) / Math.log(place + 2);
    }
}
