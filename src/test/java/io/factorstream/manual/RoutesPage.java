package io.factorstream.manual;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.http.Api;
import io.factorstream.http.HttpServer;
import io.factorstream.http.settings.Credentials;
import io.factorstream.http.settings.HttpSettings;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** The page of routes, from the OpenAPI description of a server that has no node behind it. */
final class RoutesPage {
    private record Input(String name, String type, String description) {}

    private RoutesPage() {}

    static Page generate() {
        List<List<String>> routes = new ArrayList<>();
        Map<Input, String> firstUses = new LinkedHashMap<>();
        openApi()
                .path("paths")
                .forEachEntry((path, methods) -> methods.forEachEntry((method, operation) -> {
                    String route = method.toUpperCase(Locale.ROOT) + " " + path;
                    List<Input> inputs = inputsOf(operation);
                    inputs.forEach(input -> firstUses.putIfAbsent(input, route));
                    routes.add(List.of(
                            "`" + route + "`",
                            Page.plain(operation.path("summary").asText()),
                            operation.path("description").asText("none").replaceFirst("Needs (\\w+) access.*", "$1"),
                            Page.codes(inputs.stream().map(Input::name).toList())));
                }));
        return new Page("Routes")
                .markdown("""
                        [HTTP](http.md) explains the answers, errors and limits, and the [glossary](../glossary.md) words such as
                        [sweep](../glossary.md#sweep), [take](../glossary.md#take), [posterior](../glossary.md#posterior) and
                        [loadings](../glossary.md#factors). A running service has the full schemas at `/openapi.json`, and browses
                        them at `/docs`. [Access](../how-to/secure.md#access-levels) matters once credentials are set.
                        """)
                .table(List.of("Route", "Does or gives", "Access", "Takes"), routes)
                .section("Parameters and fields")
                .markdown("Where a name has several meanings, each is shown with one route that takes it.")
                .table(List.of("Name", "Type", "Meaning"), meanings(firstUses));
    }

    private static List<List<String>> meanings(Map<Input, String> firstUses) {
        Map<String, List<Input>> byName = new TreeMap<>();
        firstUses
                .keySet()
                .forEach(input -> byName.computeIfAbsent(input.name(), name -> new ArrayList<>())
                        .add(input));
        return byName.values().stream()
                .flatMap(namesakes -> namesakes.stream()
                        .map(input -> List.of(
                                "`" + input.name() + "`"
                                        + (namesakes.size() > 1 ? " in `" + firstUses.get(input) + "`" : ""),
                                input.type(),
                                Page.plain(input.description()))))
                .toList();
    }

    private static List<Input> inputsOf(JsonNode operation) {
        List<Input> inputs = new ArrayList<>();
        JsonNode body = operation.at("/requestBody/content/application~1json/schema");
        (body.has("items") ? body.path("items") : body)
                .path("properties")
                .forEachEntry((name, field) -> inputs.add(
                        new Input(name, typeOf(field), field.path("description").asText())));
        for (JsonNode parameter : operation.path("parameters")) {
            if (parameter.path("in").asText().equals("query")) {
                inputs.add(new Input(
                        parameter.path("name").asText(),
                        typeOf(parameter.path("schema")),
                        parameter.path("description").asText()));
            }
        }
        return inputs;
    }

    private static String typeOf(JsonNode schema) {
        return schema.has("oneOf")
                ? String.join(" or ", schema.path("oneOf").findValuesAsText("type"))
                : schema.path("type").asText();
    }

    private static JsonNode openApi() {
        Credentials none = new Credentials(Map.of(), null, null, null, null, List.of());
        try (HttpServer server = HttpServer.start(new HttpSettings(
                InetAddress.getLoopbackAddress(),
                0,
                "127.0.0.1",
                none,
                false,
                null,
                1,
                Api.PATIENCE,
                Api.PATIENCE,
                Map.of(),
                "1"))) {
            return new Api(server.url()).get("/openapi.json");
        }
    }
}
