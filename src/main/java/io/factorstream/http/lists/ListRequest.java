package io.factorstream.http.lists;

import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Occasion;
import io.factorstream.http.request.Paging;
import io.factorstream.http.request.Problem;
import io.factorstream.model.choice.ChoiceRanker;
import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.choice.Profile;
import io.factorstream.model.picks.Basket;
import io.factorstream.model.ranking.ItemSource;
import io.factorstream.model.ranking.ScoredItem;
import io.factorstream.model.ranking.VariedPage;
import io.factorstream.publication.Catalogue;
import io.factorstream.stream.Node;
import io.factorstream.wire.EventJson;
import io.factorstream.wire.Limits;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A request for recommendations, checked before anyone is read, and then answered for a {@link Chooser}. */
public final class ListRequest {
    private final Catalogue catalogue;
    private final String ranking;
    private final Selection selection;
    private final Paging paging;
    private final Controls controls;
    private final Set<String> basket;
    private final Occasion occasion;
    private final boolean timed;
    private final boolean includeRated;
    private final boolean includeTaken;

    /**
     * A page of the list.
     *
     * @param explainer what an item's reasons come from; null under a ranking that gives none
     * @param seed null unless the ranking draws
     */
    public record Result(
            Paging.Page<ScoredItem> page,
            @Nullable Function<String, ChoiceRanker> explainer,
            @Nullable Long seed,
            @Nullable List<Warning> warnings) {}

    public ListRequest(Inputs inputs, Node node, EventJson events) {
        catalogue = node.catalogue();
        ranking = inputs.choice(
                "ranking", inputs.has("userIds") ? Ranker.NAMES.subList(0, Ranker.NAMES.size() - 1) : Ranker.NAMES);
        if (inputs.has("seed") && !ranking.equals(Ranker.THOMPSON)) {
            throw Problem.invalid("seed", "applies only to ranking=thompson");
        }
        selection = new Selection(inputs, node);
        paging = new Paging(inputs);
        controls = Controls.of(inputs, paging.limit());
        basket = Selection.ids(inputs, "with", HttpLimits.BASKET, node.served());
        basket.forEach(id -> Limits.DEFAULT.checkId("with", id));
        if (!basket.isEmpty() && !ranking.equals(Ranker.CHOICE)) {
            throw Problem.invalid("with", "applies only to ranking=choice");
        }
        occasion = inputs.occasion(events);
        timed = inputs.has("timestamp");
        includeRated = inputs.flag("includeRated");
        includeTaken = inputs.flag("includeTaken");
    }

    /** Refuses the values of a preset that every request with it would be refused for. */
    public static void check(Inputs preset) {
        preset.choice("ranking", Ranker.NAMES);
        preset.flag("includeRated");
        preset.flag("includeTaken");
        AttributeCondition.all(preset, "filter");
        AttributeCondition.all(preset, "exclude");
        Controls.of(preset, new Paging(preset).limit());
    }

    public Result answer(Chooser chooser) {
        LiveChoices choices = chooser.version().choices();
        // The clock on the wall would make everyone in a replayed file away, so only a given time replaces the data's.
        long moment = timed ? occasion.time() : choices.trends().now();
        Basket known = new Basket(
                basket.stream().filter(id -> choices.numberOf(id) >= 0).toList());
        Ranker ranker = Ranker.of(
                chooser,
                ranking,
                occasion,
                paging.seed(),
                history -> new Profile(choices, known.before(history, moment), moment));
        ItemSource source = controls.boosted(ranker.within(selection.allowed()), ranker.scale(), catalogue);
        Predicate<String> eligible =
                selection.and(paging::isNew).and(leftOut(chooser).negate());
        VariedPage varied = controls.variedPage(ranker.scale(), catalogue, choices);
        Paging.Page<ScoredItem> page = varied == null
                ? paging.cut(source.top(paging.wanted(), eligible), ScoredItem::itemId)
                : paging.page(varied.fill(source, paging.limit(), eligible), varied.hasLeftAny(), ScoredItem::itemId);
        return new Result(
                page, ranker.explainer(), ranking.equals(Ranker.THOMPSON) ? paging.seed() : null, warnings(choices));
    }

    private Predicate<String> leftOut(Chooser chooser) {
        Set<String> ids = new HashSet<>(basket);
        if (controls.skipShownMillis() > 0) {
            ids.addAll(chooser.ignoredSince(occasion.time() - controls.skipShownMillis()));
        }
        if (includeTaken && !includeRated) {
            ids.addAll(chooser.dislikes());
        }
        return includeTaken || includeRated ? ids::contains : id -> ids.contains(id) || chooser.hasTaken(id);
    }

    private @Nullable List<Warning> warnings(LiveChoices choices) {
        Warnings warnings = selection.gatherWarnings();
        controls.warn(warnings);
        basket.stream().filter(id -> choices.numberOf(id) < 0).forEach(id -> warnings.unknownItem("with", id));
        return warnings.toList();
    }

    /** Those that raise the item. */
    public List<Boost> boostsOf(String itemId) {
        return controls.metBy(catalogue.get(itemId).attributes())
                .filter(boost -> boost.logFactor() > 0)
                .toList();
    }
}
