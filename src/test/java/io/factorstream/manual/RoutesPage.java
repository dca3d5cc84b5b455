package io.factorstream.manual;

import com.fasterxml.jackson.databind.JsonNode;
import io.factorstream.http.Api;
import io.factorstream.http.HttpServer;
import io.factorstream.http.settings.Credentials;
import io.factorstream.http.settings.HttpSettings;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The page of routes, from the OpenAPI description of a server that has no node behind it. */
final class RoutesPage {
    private static final List<String> FILTERS = List.of("filter", "exclude", "allow", "deny");
    private static final List<String> CONTROLS = List.of(
            "ranking", "includeRated", "includeTaken", "skipShown", "boost", "bury", "atMost", "diversity", "with");

    private RoutesPage() {}

    static Page generate() {
        List<List<String>> routes = new ArrayList<>();
        openApi()
                .path("paths")
                .forEachEntry((path, methods) -> methods.forEachEntry((method, operation) -> routes.add(List.of(
                        "`" + method.toUpperCase(Locale.ROOT) + " " + path + "`",
                        Page.plain(operation.path("summary").asText()),
                        operation.path("description").asText("none").replaceFirst("Needs (\\w+) access.*", "$1"),
                        inShort(inputsOf(operation))))));
        return new Page("Routes")
                .markdown("""
                        [HTTP](http.md) explains the answers, [Records](records.md) the bodies of writes, and
                        [Shape a list](../how-to/shape-a-list.md) the parameters of lists. A running service describes every field at `/docs`
                        and `/openapi.json`. The [glossary](../glossary.md) explains our words.
                        """)
                .markdown("*Filters* are " + Page.codes(FILTERS) + ". *Controls* are " + Page.codes(CONTROLS) + ".")
                .table(
                        List.of("Route", "Does or gives", "[Access](../how-to/secure.md#access-levels)", "Takes"),
                        routes);
    }

    private static String inShort(List<String> names) {
        String filters = names.containsAll(FILTERS) && names.removeAll(FILTERS) ? ", *filters*" : "";
        String controls = names.containsAll(CONTROLS) && names.removeAll(CONTROLS) ? ", *controls*" : "";
        return Page.codes(names) + filters + controls;
    }

    private static List<String> inputsOf(JsonNode operation) {
        List<String> names = new ArrayList<>();
        JsonNode body = operation.at("/requestBody/content/application~1json/schema");
        (body.has("items") ? body.path("items") : body)
                .path("properties")
                .fieldNames()
                .forEachRemaining(names::add);
        for (JsonNode parameter : operation.path("parameters")) {
            if (parameter.path("in").asText().equals("query")) {
                names.add(parameter.path("name").asText());
            }
        }
        return names;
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
