package io.factorstream.http.routes;

import io.factorstream.http.instance.Backend;
import io.factorstream.http.instance.Workers;
import io.factorstream.http.lists.Selection;
import io.factorstream.http.lists.Warning;
import io.factorstream.http.request.Call;
import io.factorstream.http.request.Endpoint;
import io.factorstream.http.request.FieldGroup;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Paging;
import io.factorstream.http.request.Presets;
import io.factorstream.http.request.Problem;
import io.factorstream.http.settings.Access;
import io.factorstream.model.choice.PlainLists;
import io.factorstream.model.choice.RankedItem;
import io.factorstream.model.choice.RelatedItems;
import io.factorstream.model.ranking.PopularItem;
import io.factorstream.model.ranking.SimilarItems;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.publication.Catalogue;
import io.factorstream.publication.Publication;
import io.factorstream.stream.Node;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Consumes;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.http.annotation.Produces;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads of the catalogue, which every instance holds whole. */
@Controller("/v1")
@Consumes(MediaType.ALL)
@Produces(MediaType.ALL)
final class ItemRoutes {
    private static final Pattern ACCENTS = Pattern.compile("\\p{M}+");
    private static final int MAX_SEARCH_CHARS = 1024;

    private final Backend backend;
    private final Workers workers;
    private final Presets presets;

    private interface Lister {
        Stream<Answers.Listed> top(Node node, Publication version, int limit, Predicate<String> eligible);
    }

    ItemRoutes(Backend backend, Workers workers, Presets presets) {
        this.backend = backend;
        this.workers = workers;
        this.presets = presets;
    }

    @Get("/items/{itemId}")
    @Endpoint(
            needs = Access.READ,
            summary = "An item's attributes, rating count and loadings",
            answer = Answers.Item.class)
    CompletableFuture<HttpResponse<byte[]>> item(Call call) {
        return workers.run(call, () -> {
            String itemId = call.itemId();
            Node node = backend.serving();
            Publication version = node.served();
            if (!version.knows(itemId) && !node.catalogue().asMap().containsKey(itemId)) {
                throw new Problem(
                        HttpStatus.NOT_FOUND,
                        "item '" + Problem.quote(itemId) + "' has no ratings, events or attributes");
            }
            Catalogue.Entry entry = node.catalogue().get(itemId);
            ItemFactors factors = version.predictor().item(itemId);
            int rank = factors.layout().rank();
            boolean hasIntercept = factors.layout().effects() > 0;
            return new Answers.Item(
                    itemId,
                    Answers.titleOf(node.catalogue(), itemId),
                    Answers.plain(entry.attributes()),
                    entry.ratings(),
                    entry.interactions(),
                    entry.withdrawn(),
                    IntStream.range(0, rank).mapToDouble(factors::mean).toArray(),
                    IntStream.range(0, rank)
                            .mapToDouble(factors::loadingVariance)
                            .toArray(),
                    hasIntercept ? factors.mean(rank) : null,
                    hasIntercept ? factors.effectCovariance(0, 0) : null,
                    version.number());
        });
    }

    @Get("/items/{itemId}/similar")
    @Endpoint(
            needs = Access.READ,
            summary = "The items most like this one",
            query = {FieldGroup.LIMIT, FieldGroup.CURSOR, FieldGroup.SELECTION, FieldGroup.PRESET},
            answer = Answers.ItemList.class)
    CompletableFuture<HttpResponse<byte[]>> similar(Call call) {
        return list(call, (node, version, limit, eligible) -> {
            String itemId = call.itemId();
            if (version.hasChoices() && goesByEvents(node.catalogue(), version, itemId)) {
                return new RelatedItems(version.choices(), itemId)
                        .similar(limit, eligible).stream()
                                .map(item -> listed(version, item.itemId(), item.score(), null));
            }
            return new SimilarItems(
                            version.predictor(), id -> node.catalogue().get(id).attributes())
                    .top(itemId, limit, eligible).stream()
                            .map(item -> listed(version, item.itemId(), item.similarity(), null));
        });
    }

    /** The rating model knows nothing of events, so it cannot speak for an item that has any, or only attributes among such. */
    private static boolean goesByEvents(Catalogue catalogue, Publication version, String itemId) {
        return catalogue.get(itemId).interactions() > 0
                || (catalogue.hasEvents() && version.predictor().item(itemId).count() == 0);
    }

    @Get("/items/{itemId}/next")
    @Endpoint(
            needs = Access.READ,
            summary = "What users take after this item",
            query = {FieldGroup.LIMIT, FieldGroup.CURSOR, FieldGroup.SELECTION, FieldGroup.PRESET},
            answer = Answers.ItemList.class)
    CompletableFuture<HttpResponse<byte[]>> next(Call call) {
        return list(
                call,
                (node, version, limit, eligible) ->
                        scored(version, new RelatedItems(version.choices(), call.itemId()).next(limit, eligible)));
    }

    @Get("/trending")
    @Endpoint(
            needs = Access.READ,
            summary = "The items that most users have taken lately, in event time",
            query = {FieldGroup.LIMIT, FieldGroup.CURSOR, FieldGroup.SELECTION, FieldGroup.PRESET},
            answer = Answers.ItemList.class)
    CompletableFuture<HttpResponse<byte[]>> trending(Call call) {
        return list(
                call,
                (node, version, limit, eligible) ->
                        scored(version, PlainLists.trending(version.choices(), limit, eligible)));
    }

    @Get("/latest")
    @Endpoint(
            needs = Access.READ,
            summary = "The newest items, by when they were first described or taken",
            query = {FieldGroup.LIMIT, FieldGroup.CURSOR, FieldGroup.SELECTION, FieldGroup.PRESET},
            answer = Answers.ItemList.class)
    CompletableFuture<HttpResponse<byte[]>> latest(Call call) {
        return list(
                call,
                (node, version, limit, eligible) ->
                        node.catalogue().latest(limit, id -> version.knows(id) && eligible.test(id)).stream()
                                .map(id -> listed(version, id, null, null)));
    }

    @Get("/popular")
    @Endpoint(
            needs = Access.READ,
            summary = "The most rated items, or where there are events the most taken",
            query = {FieldGroup.LIMIT, FieldGroup.CURSOR, FieldGroup.SELECTION, FieldGroup.PRESET},
            answer = Answers.ItemList.class)
    CompletableFuture<HttpResponse<byte[]>> popular(Call call) {
        return list(
                call,
                (node, version, limit, eligible) ->
                        mostPopular(version, limit, eligible).map(id -> listed(version, id, null, null)));
    }

    private CompletableFuture<HttpResponse<byte[]>> list(Call call, Lister lister) {
        return workers.run(call, () -> {
            Node node = backend.serving();
            Publication version = node.served();
            Inputs inputs = presets.inputsOf(call);
            Paging paging = new Paging(inputs);
            Selection selection = new Selection(inputs, node);
            return page(
                    version,
                    paging,
                    lister.top(node, version, paging.wanted(), selection.and(paging::isNew)),
                    selection.warnings());
        });
    }

    @Get("/items")
    @Endpoint(
            needs = Access.READ,
            summary = "Finds items by id or title: the one with that id, then the most popular",
            query = {FieldGroup.SEARCH, FieldGroup.LIMIT, FieldGroup.CURSOR},
            answer = Answers.ItemList.class)
    CompletableFuture<HttpResponse<byte[]>> search(Call call) {
        return workers.run(call, () -> {
            Node node = backend.serving();
            Publication version = node.served();
            Inputs inputs = call.inputs();
            Paging paging = new Paging(inputs);
            String query = inputs.text("q");
            if (query.length() > MAX_SEARCH_CHARS) {
                throw Problem.overLimit("q", MAX_SEARCH_CHARS, "characters");
            }
            List<String> words = List.of(fold(query).split("\\s+", -1));
            Stream<String> exact = Stream.of(query).filter(version::knows).filter(paging::isNew);
            Stream<String> others = mostPopular(version, paging.wanted(), id -> {
                String text = fold(id + " " + Objects.requireNonNullElse(Answers.titleOf(node.catalogue(), id), ""));
                return !id.equals(query) && paging.isNew(id) && words.stream().allMatch(text::contains);
            });
            return page(version, paging, Stream.concat(exact, others).map(id -> listed(version, id, null, null)), null);
        });
    }

    private static String fold(String text) {
        boolean ascii = text.chars().allMatch(c -> c < 0x80);
        return (ascii
                        ? text
                        : ACCENTS.matcher(Normalizer.normalize(text, Normalizer.Form.NFKD))
                                .replaceAll(""))
                .toLowerCase(Locale.ROOT);
    }

    private Stream<String> mostPopular(Publication version, int limit, Predicate<String> eligible) {
        return version.hasChoices() && backend.node().catalogue().hasEvents()
                ? PlainLists.mostTaken(version.choices(), limit, eligible).stream()
                        .map(RankedItem::itemId)
                : PopularItem.top(version.predictor(), limit, eligible).stream().map(PopularItem::itemId);
    }

    private Stream<Answers.Listed> scored(Publication version, List<RankedItem> best) {
        return best.stream().map(item -> listed(version, item.itemId(), null, item.score()));
    }

    private Answers.Listed listed(
            Publication version, String itemId, @Nullable Double similarity, @Nullable Double score) {
        Catalogue catalogue = backend.node().catalogue();
        int number = version.choices().numberOf(itemId);
        long firstSeenAt = catalogue.get(itemId).firstSeenAt();
        return new Answers.Listed(
                itemId,
                Answers.titleOf(catalogue, itemId),
                version.predictor().item(itemId).count(),
                number < 0 ? null : version.choices().takers(number),
                similarity,
                score,
                firstSeenAt == 0 ? null : firstSeenAt,
                catalogue.get(itemId).withdrawn() ? true : null);
    }

    private static Answers.ItemList page(
            Publication version, Paging paging, Stream<Answers.Listed> best, @Nullable List<Warning> warnings) {
        Paging.Page<Answers.Listed> page = paging.cut(best.toList(), Answers.Listed::itemId);
        return new Answers.ItemList(page.entries(), version.number(), page.nextCursor(), page.depthReached(), warnings);
    }
}
