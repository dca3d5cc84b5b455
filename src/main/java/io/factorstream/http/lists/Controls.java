package io.factorstream.http.lists;

import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Problem;
import io.factorstream.model.Attributes;
import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.choice.RankedItem;
import io.factorstream.model.choice.RelatedItems;
import io.factorstream.model.ranking.Boosted;
import io.factorstream.model.ranking.ItemSource;
import io.factorstream.model.ranking.Quotas;
import io.factorstream.model.ranking.ScoreScale;
import io.factorstream.model.ranking.VariedPage;
import io.factorstream.publication.Catalogue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a request bends a ranking.
 *
 * @param atMost by attribute, the most items of one value on a page
 * @param skipShownMillis 0 if what was shown may be shown again
 */
record Controls(List<Boost> boosts, Map<String, Integer> atMost, double diversity, long skipShownMillis) {
    private static final Pattern QUOTA = Pattern.compile("(?s)(.+):([1-9]\\d{0,8})");

    /** Keeps a score finite under any number of boosts. */
    private static final double LARGEST_LOG = 100;

    static Controls of(Inputs inputs, int limit) {
        Map<String, Integer> atMost = new LinkedHashMap<>();
        for (String text : inputs.texts("atMost", HttpLimits.FILTERS)) {
            Matcher parts = QUOTA.matcher(text);
            if (!parts.matches()) {
                throw Problem.invalid("atMost", "must be NAME:N with N from 1, as in brand:2");
            }
            // The last one stands, so a request's replaces its preset's.
            atMost.put(parts.group(1), Integer.parseInt(parts.group(2)));
        }
        double diversity = inputs.share("diversity");
        if (diversity > 0 && limit > HttpLimits.DIVERSE_PAGE) {
            throw Problem.overLimit("limit", HttpLimits.DIVERSE_PAGE, "entries of a page with diversity");
        }
        return new Controls(Boost.all(inputs), atMost, diversity, inputs.period("skipShown"));
    }

    ItemSource boosted(ItemSource source, ScoreScale scale, Catalogue catalogue) {
        if (boosts.isEmpty()) {
            return source;
        }
        return new Boosted(
                source,
                scale,
                id -> sum(metBy(catalogue.get(id).attributes())),
                sum(boosts.stream().filter(boost -> boost.logFactor() > 0)));
    }

    Stream<Boost> metBy(Attributes attributes) {
        return boosts.stream().filter(boost -> boost.condition().test(attributes));
    }

    private static double sum(Stream<Boost> boosts) {
        return Math.max(
                -LARGEST_LOG,
                Math.min(LARGEST_LOG, boosts.mapToDouble(Boost::logFactor).sum()));
    }

    /** Null if a page is simply the top of the ranking. */
    @Nullable
    VariedPage variedPage(ScoreScale scale, Catalogue catalogue, LiveChoices choices) {
        if (atMost.isEmpty() && diversity == 0) {
            return null;
        }
        return new VariedPage(
                scale,
                new Quotas(atMost, id -> catalogue.get(id).attributes()),
                diversity,
                (itemId, others) -> new RelatedItems(choices, itemId)
                        .similar(others.size(), others::contains).stream()
                                .collect(Collectors.toMap(RankedItem::itemId, RankedItem::score)));
    }

    void warn(Warnings warnings) {
        boosts.forEach(boost -> warnings.checkAttribute(boost.field(), boost.attribute()));
        atMost.keySet().forEach(name -> warnings.checkAttribute("atMost", name));
    }
}
