package io.factorstream.http.request;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.wire.EventJson;
import io.factorstream.wire.Limits;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The fields of a query or of a JSON object. Every refusal names its field. */
public final class Inputs {
    private static final Inputs EMPTY = new Inputs(JsonNodeFactory.instance.objectNode(), Set.of());
    private static final Pattern DECIMAL = Pattern.compile("-?\\d{1,30}(\\.\\d{1,30})?");

    private static final Pattern PERIOD = Pattern.compile("(\\d{1,6}(?:\\.\\d{1,6})?)([smhd])");
    private static final Map<String, Long> MILLIS = Map.of("s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

    private final ObjectNode values;
    private final Set<String> fromQuery;

    private Inputs(ObjectNode values, Set<String> fromQuery) {
        this.values = values;
        this.fromQuery = fromQuery;
    }

    public static Inputs ofObject(JsonNode object, Map<String, InputField> known) {
        if (!(object instanceof ObjectNode values)) {
            throw Problem.invalid("record", "must be an object");
        }
        values.fieldNames().forEachRemaining(name -> find(name, known, "field"));
        return new Inputs(values, Set.of());
    }

    static Inputs ofQuery(String query, Map<String, InputField> known) {
        if (query.isEmpty()) {
            return EMPTY;
        }
        Inputs inputs = new Inputs(JsonNodeFactory.instance.objectNode(), new HashSet<>());
        for (String pair : query.replace("+", "%20").split("&", -1)) {
            if (!pair.isEmpty()) {
                String[] parts = pair.split("=", 2);
                String name = RequestTarget.decode(parts[0], parts[0]);
                inputs.add(name, parts.length == 1 ? "" : RequestTarget.decode(name, parts[1]), known);
            }
        }
        return inputs;
    }

    private void add(String name, String value, Map<String, InputField> known) {
        String[] path = name.split("\\.", 2);
        InputField field = find(name.startsWith("context.") ? path[0] : name, known, "parameter");
        fromQuery.add(field.name());
        switch (field.kind()) {
            case TEXTS -> values.withArrayProperty(name).add(value);
            case ATTRIBUTES -> {
                if (path.length == 1) {
                    throw Problem.invalid(name, "is written context.NAME=VALUE in a URL");
                }
                addEntry(values.withObjectProperty(field.name()), path[1], value);
            }
            default -> {
                if (values.replace(name, typed(field.kind(), value)) != null) {
                    throw Problem.invalid(name, "is given twice");
                }
            }
        }
    }

    /** A name that is repeated holds a list. */
    private static void addEntry(ObjectNode attributes, String name, String value) {
        JsonNode before = attributes.get(name);
        if (before == null) {
            attributes.put(name, value);
        } else {
            (before instanceof ArrayNode list ? list : attributes.putArray(name).add(before)).add(value);
        }
    }

    /** Text that is not of the field's kind stays text, and is refused when it is read. */
    private static JsonNode typed(InputField.Kind kind, String text) {
        JsonNodeFactory nodes = JsonNodeFactory.instance;
        if (kind == InputField.Kind.FLAG && text.matches("(?i)true|false|1|0|")) {
            return nodes.booleanNode(!text.matches("(?i)false|0"));
        }
        return kind != InputField.Kind.TEXT && DECIMAL.matcher(text).matches()
                ? nodes.numberNode(new BigDecimal(text))
                : nodes.textNode(text);
    }

    private static InputField find(String name, Map<String, InputField> known, String noun) {
        InputField field = known.get(name);
        if (field == null) {
            String choice = known.isEmpty() ? "there are none" : "they are " + String.join(", ", known.keySet());
            throw Problem.invalid(name, "is not a " + noun + " of this route; " + choice);
        }
        return field;
    }

    Inputs with(Inputs body) {
        for (Map.Entry<String, JsonNode> parameter : values.properties()) {
            if (body.values.replace(parameter.getKey(), parameter.getValue()) != null) {
                throw Problem.invalid(parameter.getKey(), "is given both in the URL and in the body");
            }
        }
        return new Inputs(body.values, fromQuery);
    }

    /** These on top of a preset's fields, as far as the route takes those. Lists add up, except that of the only ids allowed. */
    Inputs over(Inputs preset, Predicate<String> taken) {
        ObjectNode all = JsonNodeFactory.instance.objectNode().setAll(values);
        for (Map.Entry<String, JsonNode> field : preset.values.properties()) {
            String name = field.getKey();
            if (taken.test(name) && !has(name)) {
                all.set(name, field.getValue());
            } else if (!name.equals("allow")
                    && values.get(name) instanceof ArrayNode own
                    && field.getValue() instanceof ArrayNode more) {
                all.putArray(name).addAll(more).addAll(own);
            }
        }
        return new Inputs(all, fromQuery);
    }

    public ObjectNode tree() {
        return values;
    }

    public boolean has(String name) {
        return values.hasNonNull(name);
    }

    public boolean isFromQuery(String name) {
        return fromQuery.contains(name);
    }

    public boolean flag(String name) {
        if (has(name) && !values.get(name).isBoolean()) {
            throw Problem.invalid(name, "must be true or false");
        }
        return values.path(name).booleanValue();
    }

    public long integer(String name, long whenAbsent) {
        if (!has(name)) {
            return whenAbsent;
        }
        JsonNode value = values.get(name);
        if (!value.canConvertToExactIntegral() || !value.canConvertToLong()) {
            throw Problem.invalid(name, "must be a whole number of at most 64 bits");
        }
        return value.longValue();
    }

    public int limit(int whenAbsent, int most) {
        long limit = integer("limit", whenAbsent);
        if (limit < 1) {
            throw Problem.invalid("limit", "must be 1 or more");
        }
        if (limit > most) {
            throw Problem.overLimit("limit", most, "entries");
        }
        return (int) limit;
    }

    /** From 0 to 1; 0 if the field is absent. */
    public double share(String name) {
        double share = values.path(name).doubleValue();
        if (has(name) && (!values.get(name).isNumber() || share < 0 || share > 1)) {
            throw Problem.invalid(name, "must be a number from 0 to 1, such as 0.5");
        }
        return share;
    }

    /** In milliseconds; 0 if the field is absent or off. */
    public long period(String name) {
        String text = has(name) ? values.get(name).asText() : "off";
        if (text.equals("off") || text.equals("0")) {
            return 0;
        }
        Matcher parts = PERIOD.matcher(text);
        if (!parts.matches()) {
            throw Problem.invalid(name, "must be a period such as 90s, 30m, 12h or 7d, or off");
        }
        return Math.round(Double.parseDouble(parts.group(1)) * MILLIS.getOrDefault(parts.group(2), 0L));
    }

    public String text(String name) {
        if (has(name) && !values.get(name).isTextual()) {
            throw Problem.invalid(name, "must be a string");
        }
        return has(name) ? values.get(name).textValue() : "";
    }

    /** One of the words; the first if the field is absent. */
    public String choice(String name, List<String> words) {
        String word = has(name) ? text(name) : words.get(0);
        if (!words.contains(word)) {
            throw Problem.invalid(name, "must be one of " + String.join(", ", words));
        }
        return word;
    }

    /** The constant that one of the words of {@link #choice} stands for. */
    public static <E extends Enum<E>> E constant(Class<E> type, String word) {
        return Enum.valueOf(type, word.toUpperCase(Locale.ROOT).replace('-', '_'));
    }

    public List<JsonNode> list(String name, int most) {
        if (!has(name)) {
            return List.of();
        }
        JsonNode list = values.get(name);
        if (!list.isArray()) {
            throw Problem.invalid(name, "must be a list");
        }
        if (list.size() > most) {
            throw Problem.overLimit(name, most, "entries");
        }
        return list.valueStream().toList();
    }

    /** Strings, or whole numbers taken as their digits. */
    public List<String> texts(String name, int most) {
        List<JsonNode> entries = list(name, most);
        if (!entries.stream().allMatch(entry -> entry.isTextual() || entry.isIntegralNumber())) {
            throw Problem.invalid(name, "must be a list of strings");
        }
        return entries.stream().map(JsonNode::asText).toList();
    }

    public List<String> requiredIds(String name, int most) {
        if (!has(name)) {
            throw Problem.invalid(name, "is missing");
        }
        List<String> ids = texts(name, most);
        ids.forEach(id -> Limits.DEFAULT.checkId(name, id));
        return ids;
    }

    public Occasion occasion(EventJson events) {
        return new Occasion(
                events.attributes(values.get("context"), "context"),
                events.time(values.get("timestamp"), System.currentTimeMillis()));
    }
}
