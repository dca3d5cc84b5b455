package io.factorstream.http.routes;

import io.factorstream.http.instance.Backend;
import io.factorstream.http.lists.Chooser;
import io.factorstream.http.lists.ListRequest;
import io.factorstream.http.lists.Selection;
import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Occasion;
import io.factorstream.model.choice.ChoiceRanker;
import io.factorstream.model.choice.Reason;
import io.factorstream.model.choice.Reasons;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.ranking.Group;
import io.factorstream.model.ranking.Questions;
import io.factorstream.model.ranking.ScoredItem;
import io.factorstream.publication.Catalogue;
import io.factorstream.stream.Node;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The lists that a request asks for. Each method checks its inputs first, and gives what is left to do for a chooser. */
@Singleton
final class Lists {
    /** Reasons cost a pass over the history for each item, so only the first so many of a page get them. */
    private static final int MOST_EXPLAINED = 100;

    private static final int DEFAULT_QUESTIONS = 5;

    private final Backend backend;

    Lists(Backend backend) {
        this.backend = backend;
    }

    Function<Chooser, Answers.ScoredList> recommendations(Inputs inputs) {
        Node node = backend.serving();

        ListRequest request = new ListRequest(inputs, node, backend.events());
        return chooser -> {
            ListRequest.Result list = request.answer(chooser);
            return new Answers.ScoredList(
                    explained(request, list, node.catalogue()),
                    chooser.version().number(),
                    chooser.stale(),
                    list.seed(),
                    list.page().nextCursor(),
                    list.page().depthReached(),
                    list.warnings());
        };
    }

    private static List<Answers.Scored> explained(ListRequest request, ListRequest.Result list, Catalogue catalogue) {
        List<ScoredItem> items = list.page().entries();
        Function<String, ChoiceRanker> explainer = list.explainer();
        List<Answers.Scored> scored = new ArrayList<>(Answers.Scored.all(catalogue, items));
        for (int n = 0; explainer != null && n < Math.min(MOST_EXPLAINED, scored.size()); n++) {
            String itemId = items.get(n).itemId();
            List<Reason> parts =
                    new Reasons(explainer.apply(itemId), id -> catalogue.get(id).attributes()).of(itemId);
            scored.set(n, scored.get(n).with(ListedReason.of(itemId, parts, request.boostsOf(itemId), catalogue)));
        }
        return scored;
    }

    Function<Chooser, Answers.ScoredList> predictions(Inputs inputs) {
        Catalogue catalogue = backend.serving().catalogue();
        List<String> itemIds = inputs.requiredIds("itemIds", HttpLimits.PREDICTIONS);
        Occasion occasion = inputs.occasion(backend.events());
        return chooser -> {
            Group group = chooser.group(occasion);
            Function<String, Prediction> predict = group != null
                    ? group::predict
                    : id -> chooser.predictor().predict(chooser.first(), id, occasion.context(), occasion.time());
            return new Answers.ScoredList(
                    itemIds.stream()
                            .map(id -> Answers.Scored.of(catalogue, id, null, predict.apply(id)))
                            .toList(),
                    chooser.version().number(),
                    chooser.stale());
        };
    }

    Function<Chooser, Answers.ScoredList> questions(Inputs inputs) {
        Node node = backend.serving();
        Selection selection = new Selection(inputs, node);
        int limit = inputs.limit(DEFAULT_QUESTIONS, HttpLimits.QUESTIONS);
        return chooser -> {
            List<ScoredItem> questions = new Questions(chooser.predictor(), chooser.first())
                    .next(limit, selection.and(id -> !chooser.hasTaken(id)));
            return new Answers.ScoredList(
                    Answers.Scored.all(node.catalogue(), questions),
                    chooser.version().number(),
                    chooser.stale(),
                    null,
                    null,
                    null,
                    selection.warnings());
        };
    }
}
