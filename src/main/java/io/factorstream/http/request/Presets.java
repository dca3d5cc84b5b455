package io.factorstream.http.request;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.factorstream.wire.InvalidEventException;
import io.factorstream.wire.StartupException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Named sets of a list's parameters, from the instance's options. */
public final class Presets {
    private static final Map<String, InputField> FIELDS =
            FieldGroup.byName(FieldGroup.LIMIT, FieldGroup.RANKING, FieldGroup.SELECTION, FieldGroup.CONTROLS);

    private final Map<String, Inputs> byName = new TreeMap<>();

    /** Throws a {@link StartupException} for a query that cannot be read, or that {@code check} refuses. */
    public Presets(Map<String, String> queries, Consumer<Inputs> check) {
        queries.forEach((name, query) -> {
            try {
                Inputs inputs = Inputs.ofQuery(query, FIELDS);
                List.of("allow", "deny").forEach(field -> splitIds(inputs, field));
                check.accept(inputs);
                byName.put(name, inputs);
            } catch (Problem | InvalidEventException e) {
                throw new StartupException(
                        "--presets: in '" + name + "', "
                                + String.valueOf(e.getMessage()).replace("this route", "a preset"),
                        e);
            }
        });
    }

    /** They may join the ids of a body, in which a comma parts nothing. */
    private static void splitIds(Inputs inputs, String field) {
        if (inputs.has(field)) {
            List<String> given = inputs.texts(field, HttpLimits.IDS);
            ArrayNode ids = inputs.tree().putArray(field);
            given.forEach(value -> List.of(value.split(",", -1)).forEach(ids::add));
        }
    }

    /** The call's inputs, with those of the preset that it names. */
    public Inputs inputsOf(Call call) {
        Inputs own = call.inputs();
        if (!own.has("preset")) {
            return own;
        }
        Inputs preset = byName.get(own.text("preset"));
        if (preset == null) {
            throw Problem.invalid(
                    "preset",
                    "'" + Problem.quote(own.text("preset")) + "' is not known; "
                            + (byName.isEmpty()
                                    ? "the service has no --presets"
                                    : "the presets are " + String.join(", ", byName.keySet())));
        }
        Route route = call.route();
        return own.over(
                preset, name -> route.query().containsKey(name) || route.body().containsKey(name));
    }

    /** By name, each as the body of a request would give it. */
    public Map<String, JsonNode> all() {
        Map<String, JsonNode> all = new LinkedHashMap<>();
        byName.forEach((name, inputs) -> all.put(name, inputs.tree()));
        return all;
    }
}
