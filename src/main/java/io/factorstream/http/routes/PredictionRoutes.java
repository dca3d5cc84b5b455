package io.factorstream.http.routes;

import io.factorstream.http.instance.Backend;
import io.factorstream.http.instance.Metrics;
import io.factorstream.http.instance.Workers;
import io.factorstream.http.peers.Peers;
import io.factorstream.http.peers.UserRouter;
import io.factorstream.http.request.Call;
import io.factorstream.http.request.Endpoint;
import io.factorstream.http.request.FieldGroup;
import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Json;
import io.factorstream.http.request.Occasion;
import io.factorstream.http.request.Problem;
import io.factorstream.http.settings.Access;
import io.factorstream.stream.users.UserReader;
import io.factorstream.stream.users.UserView;
import io.factorstream.wire.EventJson;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Consumes;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.http.annotation.Post;
import io.micronaut.http.annotation.Produces;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Predictions for stored users. */
@Controller("/v1")
@Consumes(MediaType.ALL)
@Produces(MediaType.ALL)
final class PredictionRoutes {
    /** A new version reaches all instances within moments, and the next is a whole sweep away. */
    private static final int TRIES_FOR_ONE_VERSION = 3;

    private static final Duration PAUSE_FOR_ONE_VERSION = Duration.ofMillis(100);

    private final Backend backend;
    private final Workers workers;
    private final UserRouter router;
    private final Metrics metrics;

    private record Pair(int index, String userId, String itemId, Occasion occasion) {
        Map<String, Object> asRecord() {
            return Map.of(
                    "userId",
                    userId,
                    "itemId",
                    itemId,
                    "context",
                    occasion.context().asMap(),
                    "timestamp",
                    Instant.ofEpochMilli(occasion.time()).toString());
        }
    }

    PredictionRoutes(Backend backend, Workers workers, UserRouter router, Metrics metrics) {
        this.backend = backend;
        this.workers = workers;
        this.router = router;
        this.metrics = metrics;
    }

    /** A user who is in memory is answered on the event loop. */
    @Get("/users/{userId}/predictions/{itemId}")
    @Endpoint(
            needs = Access.READ,
            summary = "The rating that a user would give an item, with a 90% interval",
            query = FieldGroup.OCCASION,
            answer = Predicted.class)
    CompletableFuture<HttpResponse<byte[]>> predict(Call call) {
        try {
            String itemId = call.itemId();
            Occasion occasion = call.parameters().occasion(backend.events());
            UserView cached = router.cached(call, call.userId());
            if (cached == null) {
                return workers.run(call, () -> router.answer(call, user -> Predicted.of(user, itemId, occasion)));
            }
            if (call.header(Peers.FORWARDED) == null) {
                metrics.read(Metrics.Source.LOCAL);
            }
            return CompletableFuture.completedFuture(Json.ok(Predicted.of(cached, itemId, occasion)));
        } catch (RuntimeException e) {
            return CompletableFuture.completedFuture(Problem.of(e).response());
        }
    }

    @Post("/predictions")
    @Endpoint(
            needs = Access.READ,
            summary = "Up to 10,000 predictions, in the order asked",
            body = {FieldGroup.PAIR, FieldGroup.OCCASION},
            batch = true,
            answer = Predicted[].class)
    CompletableFuture<HttpResponse<byte[]>> predictMany(Call call) {
        return workers.run(call, () -> {
            EventJson events = backend.events();
            List<Pair> pairs = new ArrayList<>();
            call.forEachRecord(
                    HttpLimits.PREDICTIONS,
                    record -> pairs.add(new Pair(
                            pairs.size(),
                            events.id(record.tree().get("userId"), "userId"),
                            events.id(record.tree().get("itemId"), "itemId"),
                            record.occasion(events))));
            Predicted[] answers = new Predicted[pairs.size()];
            List<Pair> open = pairs;
            for (int tries = 0; tries < TRIES_FOR_ONE_VERSION && !open.isEmpty(); tries++) {
                fanOut(call, open, answers);
                long newest = Stream.of(answers)
                        .mapToLong(Predicted::modelVersion)
                        .max()
                        .orElseThrow();
                open = pairs.stream()
                        .filter(pair -> answers[pair.index()].modelVersion() < newest)
                        .toList();
                if (!open.isEmpty()) {
                    TimeUnit.MILLISECONDS.sleep(PAUSE_FOR_ONE_VERSION.toMillis());
                }
            }
            return answers;
        });
    }

    private void fanOut(Call call, List<Pair> pairs, Predicted[] answers) {
        UserReader users = backend.serving().users();
        Map<Integer, Object> places = new HashMap<>();
        Collection<List<Pair>> parts = pairs.stream()
                .collect(Collectors.groupingBy(pair -> places.computeIfAbsent(
                        users.partitionOf(pair.userId()),
                        partition -> users.owns(pair.userId()) ? "here" : users.placementOf(pair.userId()))))
                .values();
        workers.all(parts, part -> {
            Predicted[] predicted = router.read(call, readOf(call, part));
            place(part, predicted, answers);
            return predicted;
        });
    }

    /** For pairs whose users are all in one place. */
    private UserRouter.Read<Predicted[]> readOf(Call call, List<Pair> pairs) {
        return new UserRouter.Read<>(
                pairs.get(0).userId(),
                () -> predictHere(call, pairs),
                () -> new Peers.Question(
                        "/v1/predictions",
                        Json.bytes(pairs.stream().map(Pair::asRecord).toList())),
                reply -> reply.as(Predicted[].class));
    }

    private Predicted[] predictHere(Call call, List<Pair> pairs) {
        UserReader users = backend.serving().users();
        Map<String, UserView> views = new HashMap<>();
        Map<String, List<Pair>> ofMerged = new HashMap<>();
        Predicted[] answers = new Predicted[pairs.size()];
        for (int n = 0; n < answers.length; n++) {
            Pair pair = pairs.get(n);
            UserView user = views.computeIfAbsent(pair.userId(), users::read);
            String known = user.mergedInto();
            if (known == null) {
                answers[n] = Predicted.of(user, pair.itemId(), pair.occasion());
            } else {
                ofMerged.computeIfAbsent(known, id -> new ArrayList<>())
                        .add(new Pair(n, known, pair.itemId(), pair.occasion()));
            }
        }
        ofMerged.values().forEach(part -> place(part, router.follow(call, readOf(call, part)), answers));
        return answers;
    }

    private static void place(List<Pair> part, Predicted[] predicted, Predicted[] answers) {
        for (int n = 0; n < predicted.length; n++) {
            answers[part.get(n).index()] = predicted[n];
        }
    }
}
