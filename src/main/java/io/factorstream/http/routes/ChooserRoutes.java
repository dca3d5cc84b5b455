package io.factorstream.http.routes;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.http.instance.Backend;
import io.factorstream.http.instance.Workers;
import io.factorstream.http.lists.Chooser;
import io.factorstream.http.peers.Peers;
import io.factorstream.http.peers.UserRouter;
import io.factorstream.http.request.Call;
import io.factorstream.http.request.Endpoint;
import io.factorstream.http.request.FieldGroup;
import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Presets;
import io.factorstream.http.request.Problem;
import io.factorstream.http.settings.Access;
import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.arrival.Pair;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.picks.Pick;
import io.factorstream.model.ranking.Group;
import io.factorstream.model.ranking.Ignored;
import io.factorstream.publication.Publication;
import io.factorstream.stream.Node;
import io.factorstream.wire.EventJson;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Consumes;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Post;
import io.micronaut.http.annotation.Produces;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Answers for those who are not one stored user: an anonymous visitor, and a group. Nothing is stored. */
@Controller("/v1")
@Consumes(MediaType.ALL)
@Produces(MediaType.ALL)
final class ChooserRoutes {
    private static final Set<String> RATING_FIELDS = Set.of("itemId", "rating", "timestamp", "context");
    private static final Set<String> EVENT_FIELDS = Set.of("itemId", "action", "timestamp", "context");
    private static final String VISITOR = "visitor";

    private final Backend backend;
    private final Workers workers;
    private final UserRouter router;
    private final Lists lists;
    private final Presets presets;

    ChooserRoutes(Backend backend, Workers workers, UserRouter router, Lists lists, Presets presets) {
        this.backend = backend;
        this.workers = workers;
        this.router = router;
        this.lists = lists;
        this.presets = presets;
    }

    @Post("/visitor/recommendations")
    @Endpoint(
            needs = Access.READ,
            summary = "The best items for an anonymous visitor",
            query = {FieldGroup.LIMIT, FieldGroup.PRESET},
            body = {
                FieldGroup.VISITOR,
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
    CompletableFuture<HttpResponse<byte[]>> recommendToVisitor(Call call) {
        return answer(call, lists::recommendations, this::visitor);
    }

    @Post("/visitor/predictions")
    @Endpoint(
            needs = Access.READ,
            summary = "Predictions for an anonymous visitor",
            body = {FieldGroup.VISITOR, FieldGroup.ITEM_IDS, FieldGroup.OCCASION},
            answer = Answers.ScoredList.class)
    CompletableFuture<HttpResponse<byte[]>> predictForVisitor(Call call) {
        return answer(call, lists::predictions, this::visitor);
    }

    @Post("/visitor/questions")
    @Endpoint(
            needs = Access.READ,
            summary = "What to ask an anonymous visitor next",
            query = FieldGroup.LIMIT,
            body = {FieldGroup.VISITOR, FieldGroup.LIMIT, FieldGroup.SELECTION},
            answer = Answers.ScoredList.class)
    CompletableFuture<HttpResponse<byte[]>> askVisitor(Call call) {
        return answer(call, lists::questions, this::visitor);
    }

    @Post("/group/recommendations")
    @Endpoint(
            needs = Access.READ,
            summary = "The best items that no member of a group has taken",
            query = {FieldGroup.LIMIT, FieldGroup.PRESET},
            body = {
                FieldGroup.GROUP,
                FieldGroup.LIMIT,
                FieldGroup.CURSOR,
                FieldGroup.RANKING,
                FieldGroup.SELECTION,
                FieldGroup.CONTROLS,
                FieldGroup.BASKET,
                FieldGroup.PRESET,
                FieldGroup.OCCASION
            },
            answer = Answers.ScoredList.class)
    CompletableFuture<HttpResponse<byte[]>> recommendToGroup(Call call) {
        return answer(call, lists::recommendations, inputs -> group(call, inputs));
    }

    @Post("/group/predictions")
    @Endpoint(
            needs = Access.READ,
            summary = "Predictions for a group",
            body = {FieldGroup.GROUP, FieldGroup.ITEM_IDS, FieldGroup.OCCASION},
            answer = Answers.ScoredList.class)
    CompletableFuture<HttpResponse<byte[]>> predictForGroup(Call call) {
        return answer(call, lists::predictions, inputs -> group(call, inputs));
    }

    private CompletableFuture<HttpResponse<byte[]>> answer(
            Call call,
            Function<Inputs, Function<Chooser, Answers.ScoredList>> list,
            Function<Inputs, Chooser> chooser) {
        return workers.run(call, () -> {
            Inputs inputs = presets.inputsOf(call);
            return list.apply(inputs).apply(chooser.apply(inputs));
        });
    }

    private Chooser visitor(Inputs inputs) {
        EventJson events = backend.events();
        List<JsonNode> given = inputs.list("ratings", HttpLimits.PREDICTIONS);
        List<JsonNode> done = inputs.list("events", HttpLimits.PREDICTIONS);
        // Those without a time are taken as given one after another, just now.
        long start = System.currentTimeMillis() - given.size() - done.size();
        List<Rating> ratings = IntStream.range(0, given.size())
                .mapToObj(n -> visitorsRating(events, given.get(n), "ratings[" + n + "]", start + n))
                .toList();
        List<Interaction> interactions = IntStream.range(0, done.size())
                .mapToObj(n -> visitorsEvent(events, done.get(n), "events[" + n + "]", start + given.size() + n))
                .toList();
        Map<String, Pair> pairs = Pair.byItem(ratings, interactions);
        Node node = backend.serving();
        Publication version = node.served();
        Attributes attributes = events.attributes(inputs.tree().get("attributes"), "attributes");
        return new Chooser(
                version,
                List.of(Chooser.Member.of(
                        version,
                        VISITOR,
                        attributes,
                        Pair.ratingsOf(VISITOR, pairs),
                        Pair.picksOf(pairs, node.settings().actions()),
                        Ignored.among(pairs, node.settings().actions()))),
                null,
                false);
    }

    private static void checkFields(JsonNode entry, String path, Set<String> known, String noun, String needed) {
        if (!entry.isObject()) {
            throw Problem.invalid(path, "must be an object with " + needed);
        }
        entry.fieldNames().forEachRemaining(name -> {
            if (!known.contains(name)) {
                throw Problem.invalid(path + "." + name, "is not a field of a visitor's " + noun);
            }
        });
    }

    private static Interaction visitorsEvent(EventJson events, JsonNode entry, String path, long defaultTime) {
        checkFields(entry, path, EVENT_FIELDS, "event", "itemId");
        if (entry.hasNonNull("action") && !entry.get("action").isTextual()) {
            throw Problem.invalid(path + ".action", "must be a string");
        }
        return new Interaction(
                VISITOR,
                events.id(entry.get("itemId"), path + ".itemId"),
                entry.path("action").asText(Interaction.NO_ACTION),
                events.time(entry.get("timestamp"), defaultTime),
                events.attributes(entry.get("context"), path + ".context"));
    }

    private static Rating visitorsRating(EventJson events, JsonNode entry, String path, long defaultTime) {
        checkFields(entry, path, RATING_FIELDS, "rating", "itemId and rating");
        return new Rating(
                VISITOR,
                events.id(entry.get("itemId"), path + ".itemId"),
                events.ratingValue(entry.get("rating"), path + ".rating"),
                events.time(entry.get("timestamp"), defaultTime),
                events.attributes(entry.get("context"), path + ".context"));
    }

    /** Posteriors from several owners could name several versions, so they are computed here from the ratings. */
    private Chooser group(Call call, Inputs inputs) {
        Set<String> userIds = new LinkedHashSet<>(inputs.requiredIds("userIds", HttpLimits.GROUP));
        if (userIds.isEmpty()) {
            throw Problem.invalid("userIds", "must name at least one user");
        }
        Group.Strategy strategy =
                Inputs.constant(Group.Strategy.class, inputs.choice("strategy", List.of("average", "least-misery")));
        List<Answers.History> histories = workers.all(userIds, userId -> history(call, userId));
        Publication version = backend.serving().served();
        List<Chooser.Member> members = new ArrayList<>();
        for (String userId : userIds) {
            Answers.History history = histories.get(members.size());
            List<Rating> ratings = history.ratings().stream()
                    .map(each -> new Rating(
                            "member",
                            each.itemId(),
                            each.rating(),
                            each.timestamp(),
                            each.context() == null ? Attributes.NONE : Attributes.of(each.context())))
                    .toList();
            List<Pick> picks = Objects.requireNonNullElseGet(
                    history.picks(), () -> Pair.picksOf(Pair.byItem(ratings, List.of()), ActionWeights.DEFAULT));
            members.add(Chooser.Member.of(
                    version,
                    userId,
                    Attributes.of(history.attributes()),
                    ratings,
                    picks,
                    Objects.requireNonNullElse(history.ignored(), Map.of())));
        }
        return new Chooser(version, members, strategy, histories.stream().anyMatch(Answers.History::stale));
    }

    private Answers.History history(Call call, String userId) {
        Node node = backend.serving();
        return router.readUser(
                call,
                userId,
                user -> UserRoutes.historyOf(user, node),
                id -> new Peers.Question(Call.pathOf("users", id) + "/history", new byte[0]),
                reply -> reply.as(Answers.History.class));
    }
}
