package io.factorstream.http.lists;

import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Problem;
import io.factorstream.publication.Catalogue;
import io.factorstream.publication.Publication;
import io.factorstream.stream.Node;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Which items a request lets into its list. A withdrawn item is never among them. */
public final class Selection implements Predicate<String> {
    private final Catalogue catalogue;
    private final AttributeFilter filter;
    private final @Nullable Set<String> allowed;
    private final Set<String> denied;

    public Selection(Inputs inputs, Node node) {
        catalogue = node.catalogue();
        filter = new AttributeFilter(inputs);
        allowed = inputs.has("allow") ? ids(inputs, "allow", HttpLimits.IDS, node.served()) : null;
        denied = ids(inputs, "deny", HttpLimits.IDS, node.served());
    }

    /** In the order given. In a URL, commas part ids, unless the whole value is the id of an item. */
    static Set<String> ids(Inputs inputs, String field, int most, Publication version) {
        Set<String> ids = new LinkedHashSet<>();
        for (String value : inputs.texts(field, most)) {
            if (inputs.isFromQuery(field) && !version.knows(value)) {
                ids.addAll(List.of(value.split(",", -1)));
            } else {
                ids.add(value);
            }
        }
        if (ids.size() > most) {
            throw Problem.overLimit(field, most, "entries");
        }
        return ids;
    }

    /** Null if there are none. */
    public @Nullable List<Warning> warnings() {
        return gatherWarnings().toList();
    }

    Warnings gatherWarnings() {
        Warnings warnings = new Warnings(catalogue.attributeNames(), "item");
        filter.warn(warnings);
        return warnings;
    }

    /** Null if any item will do. */
    @Nullable
    Set<String> allowed() {
        return allowed;
    }

    @Override
    public boolean test(String itemId) {
        if (denied.contains(itemId) || (allowed != null && !allowed.contains(itemId))) {
            return false;
        }
        Catalogue.Entry item = catalogue.get(itemId);
        return !item.withdrawn() && filter.test(item.attributes());
    }
}
