package io.factorstream.stream.status;

import io.factorstream.model.choice.ChoiceModel;
import io.factorstream.model.choice.ListQuality;
import io.factorstream.model.choice.Signal;
import io.factorstream.model.version.Parameters;
import io.factorstream.publication.Publication;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What the coordinator remembers of a version, for longer than the topics keep it.
 *
 * @param weights by signal, those for everyone; empty without a choice model
 * @param rmse the live error when the next version took over; NaN before that, or without ratings. So is {@code coverage}
 */
public record VersionSummary(
        VersionId id,
        long createdAt,
        String model,
        int rank,
        long ratings,
        long picks,
        ListQuality lists,
        Map<String, Double> weights,
        double rmse,
        double coverage) {

    public static VersionSummary of(Publication version) {
        Parameters parameters = version.model().parameters();
        ChoiceModel choices = version.choices().model();
        Map<String, Double> weights = new LinkedHashMap<>();
        if (version.hasChoices()) {
            for (Signal signal : Signal.values()) {
                weights.put(signal.label(), choices.parameters().weights().of(signal)[0]);
            }
        }
        return new VersionSummary(
                version.id(),
                version.createdAt(),
                parameters.spec().kind().toString(),
                parameters.spec().rank(),
                parameters.ratings().count(),
                choices.picks(),
                choices.parameters().quality(),
                weights,
                Double.NaN,
                Double.NaN);
    }

    VersionSummary withAccuracy(LiveAccuracy live) {
        return new VersionSummary(
                id, createdAt, model, rank, ratings, picks, lists, weights, live.rmse(), live.coverage());
    }

    void writeTo(ValueWriter out) {
        out.whole(id.number()).text(id.sweepId()).whole(createdAt).text(model).whole(rank);
        out.whole(ratings).whole(picks).whole(lists.picks());
        out.number(lists.model()).number(lists.popularity()).number(lists.trend());
        out.whole(weights.size());
        weights.forEach((signal, weight) -> out.text(signal).number(weight));
        out.number(rmse).number(coverage);
    }

    static VersionSummary read(ValueReader in) {
        return new VersionSummary(
                new VersionId(in.whole(), in.text()),
                in.whole(),
                in.text(),
                in.count(),
                in.whole(),
                in.whole(),
                new ListQuality(in.count(), in.number(), in.number(), in.number()),
                weights(in),
                in.number(),
                in.number());
    }

    private static Map<String, Double> weights(ValueReader in) {
        Map<String, Double> weights = new LinkedHashMap<>();
        for (int left = in.count(); left > 0; left--) {
            weights.put(in.text(), in.number());
        }
        return weights;
    }
}
