package io.factorstream.http.routes;

import io.factorstream.http.instance.Backend;
import io.factorstream.http.instance.Workers;
import io.factorstream.http.lists.Chooser;
import io.factorstream.http.peers.UserRouter;
import io.factorstream.http.request.Call;
import io.factorstream.http.request.Endpoint;
import io.factorstream.http.request.FieldGroup;
import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Occasion;
import io.factorstream.http.request.Presets;
import io.factorstream.http.settings.Access;
import io.factorstream.model.arrival.Pair;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.ranking.Explanation;
import io.factorstream.model.ranking.Ignored;
import io.factorstream.stream.Node;
import io.factorstream.stream.users.UserReader;
import io.factorstream.stream.users.UserView;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Consumes;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.http.annotation.Post;
import io.micronaut.http.annotation.Produces;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Reads of one stored user. */
@Controller("/v1/users/{userId}")
@Consumes(MediaType.ALL)
@Produces(MediaType.ALL)
final class UserRoutes {
    private static final int DEFAULT_EFFECTS = 10;
    private static final int MOST_VISITOR_IDS = 1000;

    private final Backend backend;
    private final Workers workers;
    private final UserRouter router;
    private final Lists lists;
    private final Presets presets;

    UserRoutes(Backend backend, Workers workers, UserRouter router, Lists lists, Presets presets) {
        this.backend = backend;
        this.workers = workers;
        this.router = router;
        this.lists = lists;
        this.presets = presets;
    }

    @Get
    @Endpoint(
            needs = Access.READ,
            summary = "A user's attributes, rating count and posterior",
            answer = Answers.User.class)
    CompletableFuture<HttpResponse<byte[]>> user(Call call) {
        return workers.run(
                call,
                () -> router.answer(
                        call, user -> described(user, backend.serving().users())));
    }

    static Answers.User described(UserView user, UserReader users) {
        List<String> visitorIds = users.visitorIds(user.userId(), MOST_VISITOR_IDS);
        return new Answers.User(
                user.userId(),
                Answers.plain(user.attributes()),
                user.posterior().ratings(),
                user.interactions(),
                user.posterior().mean(),
                Answers.square(user.posterior().covariance()),
                user.posterior().habits().noise(),
                user.version().number(),
                user.known(),
                visitorIds.isEmpty() ? null : visitorIds,
                user.stale());
    }

    @Get("/ratings")
    @Endpoint(
            needs = Access.READ,
            summary = "A user's ratings, the latest first",
            query = {FieldGroup.LIMIT, FieldGroup.CURSOR},
            answer = Answers.RatedList.class)
    CompletableFuture<HttpResponse<byte[]>> ratings(Call call) {
        return workers.run(call, () -> {
            HistoryPage page = new HistoryPage(call.inputs());
            Node node = backend.serving();
            return router.answer(
                    call, user -> page.ratings(node.users().ratings(user.userId()), node.catalogue(), user.stale()));
        });
    }

    @Get("/events")
    @Endpoint(
            needs = Access.READ,
            summary = "A user's events, the latest first: the last of each action on each item",
            query = {FieldGroup.LIMIT, FieldGroup.CURSOR},
            answer = Answers.DoneList.class)
    CompletableFuture<HttpResponse<byte[]>> events(Call call) {
        return workers.run(call, () -> {
            HistoryPage page = new HistoryPage(call.inputs());
            Node node = backend.serving();
            return router.answer(
                    call, user -> page.events(node.users().pairs(user.userId()), node.catalogue(), user.stale()));
        });
    }

    /** For the instance that answers for a group, which computes all members' posteriors under one version. */
    @Get("/history")
    @Endpoint(needs = Access.READ)
    CompletableFuture<HttpResponse<byte[]>> history(Call call) {
        return workers.run(call, () -> router.answer(call, user -> historyOf(user, backend.serving())));
    }

    static Answers.History historyOf(UserView user, Node node) {
        Map<String, Pair> pairs = node.users().pairs(user.userId());
        return new Answers.History(
                user.attributes().asMap(),
                Pair.ratingsOf(user.userId(), pairs).stream()
                        .map(rating -> Answers.Rated.of(rating, null))
                        .toList(),
                Pair.picksOf(pairs, node.settings().actions()),
                Ignored.among(pairs, node.settings().actions()),
                user.stale());
    }

    @Get("/recommendations")
    @Endpoint(
            needs = Access.READ,
            summary = "The best items that a user has not taken",
            query = {
                FieldGroup.LIMIT,
                FieldGroup.CURSOR,
                FieldGroup.RANKING,
                FieldGroup.SEED,
                FieldGroup.SELECTION,
                FieldGroup.CONTROLS,
                FieldGroup.BASKET,
                FieldGroup.PRESET,
                FieldGroup.OCCASION
            },
            answer = Answers.ScoredList.class)
    CompletableFuture<HttpResponse<byte[]>> recommend(Call call) {
        return workers.run(call, () -> list(call, lists.recommendations(presets.inputsOf(call))));
    }

    @Post("/recommendations")
    @Endpoint(
            needs = Access.READ,
            summary = "The best items for a user, with lists too long for a URL",
            query = {
                FieldGroup.LIMIT,
                FieldGroup.CURSOR,
                FieldGroup.RANKING,
                FieldGroup.SEED,
                FieldGroup.SELECTION,
                FieldGroup.CONTROLS,
                FieldGroup.BASKET,
                FieldGroup.PRESET,
                FieldGroup.OCCASION
            },
            body = {
                FieldGroup.LIMIT,
                FieldGroup.CURSOR,
                FieldGroup.RANKING,
                FieldGroup.SEED,
                FieldGroup.SELECTION,
                FieldGroup.CONTROLS,
                FieldGroup.BASKET,
                FieldGroup.PRESET,
                FieldGroup.OCCASION
            },
            answer = Answers.ScoredList.class)
    CompletableFuture<HttpResponse<byte[]>> recommendByPost(Call call) {
        return recommend(call);
    }

    @Get("/questions")
    @Endpoint(
            needs = Access.READ,
            summary = "The well-known items whose ratings would say most about a user",
            query = {FieldGroup.LIMIT, FieldGroup.SELECTION},
            answer = Answers.ScoredList.class)
    CompletableFuture<HttpResponse<byte[]>> questions(Call call) {
        return workers.run(call, () -> list(call, lists.questions(call.inputs())));
    }

    private Object list(Call call, Function<Chooser, Answers.ScoredList> list) {
        Node node = backend.serving();
        return router.answer(
                call,
                user -> list.apply(
                        Chooser.of(user, node.users(), node.settings().actions())));
    }

    @Get("/explanations/{itemId}")
    @Endpoint(
            needs = Access.READ,
            summary = "A prediction, split into parts that add up to it",
            query = {FieldGroup.LIMIT, FieldGroup.OCCASION},
            answer = Answers.Explained.class)
    CompletableFuture<HttpResponse<byte[]>> explain(Call call) {
        return workers.run(call, () -> {
            Inputs inputs = call.inputs();
            String itemId = call.itemId();
            int limit = inputs.limit(DEFAULT_EFFECTS, HttpLimits.PAGE);
            Occasion occasion = inputs.occasion(backend.events());
            return router.answer(call, user -> explained(user, itemId, occasion, limit));
        });
    }

    private Answers.Explained explained(UserView user, String itemId, Occasion occasion, int limit) {
        Node node = backend.serving();
        Explanation parts = Explanation.of(
                user.version().predictor(),
                user.attributes(),
                node.users().ratings(user.userId()),
                itemId,
                occasion.context(),
                occasion.time());
        List<Answers.Effect> largest = parts.ratings().stream()
                .limit(limit)
                .map(part -> new Answers.Effect(
                        part.itemId(),
                        Answers.titleOf(node.catalogue(), part.itemId()),
                        part.rating(),
                        part.expected(),
                        part.effect()))
                .toList();
        Prediction prediction = parts.prediction();
        return new Answers.Explained(
                user.userId(),
                itemId,
                Answers.titleOf(node.catalogue(), itemId),
                prediction.mean(),
                prediction.unclippedMean(),
                prediction.stddev(),
                prediction.lower(),
                prediction.upper(),
                parts.prior(),
                parts.covariates(),
                parts.itemIntercept(),
                parts.recentShift(),
                parts.ratingsTotal(),
                largest,
                parts.ratings().size() - largest.size(),
                parts.ratings().stream()
                        .skip(limit)
                        .mapToDouble(Explanation.RatingEffect::effect)
                        .sum(),
                user.version().number(),
                user.stale());
    }
}
