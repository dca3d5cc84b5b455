package io.factorstream.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.factorstream.model.Rating;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;

/** Calls a running service as a user's program would. */
public final class Api {
    public static final ObjectMapper JSON = new ObjectMapper();
    public static final Duration PATIENCE = Duration.ofMinutes(3);

    private static final HttpClient PLAIN =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final HttpClient client;
    private final String url;
    private final Map<String, String> headers;

    public record Reply(int status, java.net.http.HttpHeaders headers, String text) {
        public JsonNode json() {
            try {
                return JSON.readTree(text);
            } catch (IOException e) {
                throw new AssertionError(status + " " + text, e);
            }
        }

        /** The body, which must have come with this status. */
        public JsonNode expect(int expected) {
            assertThat(status).as(text).isEqualTo(expected);
            return json();
        }

        public JsonNode problem(int expected) {
            JsonNode problem = expect(expected);
            assertThat(header("Content-Type")).isEqualTo("application/problem+json");
            assertThat(problem.path("status").asInt()).isEqualTo(expected);
            assertThat(problem.path("detail").asText()).isNotBlank();
            return problem;
        }

        public String header(String name) {
            return headers.firstValue(name).orElse(null);
        }
    }

    public Api(String url) {
        this(PLAIN, url, Map.of());
    }

    private Api(HttpClient client, String url, Map<String, String> headers) {
        this.client = client;
        this.url = url;
        this.headers = headers;
    }

    public String url() {
        return url;
    }

    public Api with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Api(client, url, more);
    }

    public Api withKey(String key) {
        return with("Authorization", "Bearer " + key);
    }

    public Api trusting(SSLContext context) {
        return new Api(HttpClient.newBuilder().sslContext(context).build(), url, headers);
    }

    /** An id as a piece of a URL. */
    public static String encode(String id) {
        return URLEncoder.encode(id, UTF_8).replace("+", "%20");
    }

    public static List<String> itemIds(JsonNode list) {
        return list.get("items").findValuesAsText("itemId");
    }

    /** The answer, which must be a 200. */
    public JsonNode get(String target) {
        return send("GET", target, null).expect(200);
    }

    public JsonNode post(String target, Object body) {
        return send("POST", target, body).expect(200);
    }

    /** Each of the writes waits until reads show it. */
    public void rate(String userId, String itemId, double rating) {
        post("/v1/ratings?wait=true", Map.of("userId", userId, "itemId", itemId, "rating", rating));
    }

    public void rate(Collection<Rating> ratings) {
        post(
                "/v1/ratings?wait=true",
                ratings.stream()
                        .map(each -> Map.of(
                                "userId",
                                each.userId(),
                                "itemId",
                                each.itemId(),
                                "rating",
                                each.value(),
                                "timestamp",
                                Instant.ofEpochMilli(each.timestamp()).toString(),
                                "context",
                                each.context().asMap()))
                        .toList());
    }

    public void describe(String path, Map<String, ?> attributes) {
        send("PUT", path + "?wait=true", Map.of("attributes", attributes)).expect(200);
    }

    public void delete(String path) {
        send("DELETE", path + "?wait=true", null).expect(200);
    }

    public JsonNode sweep() {
        return post("/v1/sweeps?wait=true", null);
    }

    public JsonNode predict(String userId, String itemId) {
        return get("/v1/users/" + encode(userId) + "/predictions/" + encode(itemId));
    }

    /** A body is null, text to send as it is, a publisher, or something to write as JSON. */
    public Reply send(String method, String target, Object body) {
        try {
            HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + target))
                    .timeout(PATIENCE)
                    .method(method, publisher(body));
            headers.forEach(request::header);
            HttpResponse<String> response = client.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Reply(response.statusCode(), response.headers(), response.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    private static HttpRequest.BodyPublisher publisher(Object body) throws IOException {
        if (body == null) {
            return HttpRequest.BodyPublishers.noBody();
        }
        return body instanceof HttpRequest.BodyPublisher given
                ? given
                : HttpRequest.BodyPublishers.ofString(
                        body instanceof String text ? text : JSON.writeValueAsString(body));
    }
}
