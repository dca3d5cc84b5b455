package io.factorstream.http.lists;

import io.factorstream.http.request.Inputs;
import io.factorstream.model.Attributes;
import java.util.List;
import java.util.function.Predicate;

/** A request's {@code filter} and {@code exclude}. */
final class AttributeFilter implements Predicate<Attributes> {
    private final List<AttributeCondition> required;
    private final List<AttributeCondition> excluded;

    AttributeFilter(Inputs inputs) {
        required = AttributeCondition.all(inputs, "filter");
        excluded = AttributeCondition.all(inputs, "exclude");
    }

    boolean isEmpty() {
        return required.isEmpty() && excluded.isEmpty();
    }

    @Override
    public boolean test(Attributes attributes) {
        return required.stream().allMatch(condition -> condition.test(attributes))
                && excluded.stream().noneMatch(condition -> condition.test(attributes));
    }

    void warn(Warnings warnings) {
        required.forEach(condition -> warnings.checkAttribute("filter", condition.name()));
        excluded.forEach(condition -> warnings.checkAttribute("exclude", condition.name()));
    }
}
