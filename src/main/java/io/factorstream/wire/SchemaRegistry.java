package io.factorstream.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** A client of Confluent's schema registry API. What an id names never changes, so it is fetched once. Thread-safe. */
public final class SchemaRegistry {
    private static final Duration TIMEOUT = Duration.ofSeconds(3);
    private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
    private static final int SCHEMA_NOT_FOUND = 40403;
    private static final int MAX_CACHED = 10_000;
    private static final ObjectMapper JSON = new ObjectMapper();

    private final String base;
    private final @Nullable String authorization;
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();
    private final Map<Integer, Optional<Schema>> schemas = new ConcurrentHashMap<>();

    private record Answer(int status, JsonNode body) {}

    /** Credentials are {@code user:password} for HTTP basic authentication; if null, any in the URL are used. */
    public SchemaRegistry(URI url, @Nullable String credentials) {
        String authority = url.getRawAuthority();
        if (url.getHost() == null || !Set.of("http", "https").contains(String.valueOf(url.getScheme()))) {
            throw new IllegalArgumentException("the schema registry URL must look like http://host:8081");
        }
        base = url.getScheme() + "://" + authority.substring(authority.lastIndexOf('@') + 1)
                + url.getRawPath().replaceFirst("/+$", "");
        String secret = credentials != null ? credentials : url.getUserInfo();
        authorization = secret == null ? null : "Basic " + Base64.getEncoder().encodeToString(secret.getBytes(UTF_8));
    }

    /** The Avro schema that wrote a Confluent record, or nothing if a JSON Schema did and its payload is JSON. */
    static Optional<Schema> writerOf(byte[] value, @Nullable SchemaRegistry registry) {
        if (registry == null) {
            throw AvroSchemas.unknown("starts like the Confluent wire format, but no schema registry is set");
        }
        return registry.schema(WireFormat.schemaId(value));
    }

    private Optional<Schema> schema(int id) {
        Optional<Schema> schema = schemas.get(id);
        if (schema == null) {
            schema = fetch(id);
            remember(id, schema);
        }
        return schema;
    }

    /** The id of the schema under a subject. It registers only what is missing, so read access can be enough. */
    int register(String subject, Schema schema) {
        String body = JSON.createObjectNode().put("schema", schema.toString()).toString();
        Answer answer = call(subjectPath(subject), body);
        if (answer.status() == 404) {
            answer = call(subjectPath(subject) + "/versions", body);
        }
        if (answer.status() == 409 || answer.status() == 422) {
            throw new StartupException(
                    "the schema registry at " + base + " refuses " + schema.getName() + " for the subject " + subject
                            + ": " + answer.body().path("message").asText());
        }
        int id = require(answer, "id").asInt();
        remember(id, Optional.of(schema));
        return id;
    }

    private void remember(int id, Optional<Schema> schema) {
        if (schemas.size() >= MAX_CACHED) {
            schemas.clear();
        }
        schemas.put(id, schema);
    }

    private Optional<Schema> fetch(int id) {
        if (id <= 0) {
            throw unknownId(id);
        }
        Answer answer = call("/schemas/ids/" + id, null);
        // A 404 without the registry's own code comes from a wrong URL or a proxy, and says nothing of the record.
        if (answer.status() == 404 && answer.body().path("error_code").asInt() == SCHEMA_NOT_FOUND) {
            throw unknownId(id);
        }
        require(answer, "schema");
        String type = answer.body().path("schemaType").asText("AVRO");
        if (type.equals("JSON")) {
            return Optional.empty();
        }
        if (!type.equals("AVRO")) {
            throw AvroSchemas.unknown("has the schema id " + id + ", which is " + type + " and not Avro or JSON");
        }
        Schema.Parser parser = new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
        return Optional.of(parse(id, answer, parser, new HashSet<>()));
    }

    private Schema parse(int id, Answer answer, Schema.Parser parser, Set<String> fetched) {
        String text = require(answer, "schema").asText();
        for (JsonNode reference : answer.body().path("references")) {
            String path = subjectPath(reference.path("subject").asText()) + "/versions/"
                    + reference.path("version").asInt();
            if (fetched.add(path)) {
                // A schema may refer to a version that was soft-deleted since.
                parse(id, call(path + "?deleted=true", null), parser, fetched);
            }
        }
        try {
            return parser.parse(text);
        } catch (RuntimeException e) {
            throw AvroSchemas.unknown("has the schema id " + id + ", which is not valid Avro: " + e.getMessage());
        }
    }

    private JsonNode require(Answer answer, String field) {
        if (answer.status() == 401 || answer.status() == 403) {
            throw unavailable("refuses the credentials (HTTP " + answer.status() + ")", null);
        }
        if (answer.status() != 200 || !answer.body().hasNonNull(field)) {
            throw unavailable("gave no usable answer (HTTP " + answer.status() + ")", null);
        }
        return answer.body().get(field);
    }

    private Answer call(String path, @Nullable String postBody) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(base + path)).header("Accept", MEDIA_TYPE + ", application/json");
        if (authorization != null) {
            request.header("Authorization", authorization);
        }
        if (postBody != null) {
            request.header("Content-Type", MEDIA_TYPE).POST(HttpRequest.BodyPublishers.ofString(postBody));
        }
        // A request's own time-out ends with the headers; this one covers the body too.
        Future<HttpResponse<String>> pending = http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString());
        try {
            HttpResponse<String> response = pending.get(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
            return new Answer(response.statusCode(), json(response.body()));
        } catch (ExecutionException e) {
            throw unavailable("cannot be reached (" + e.getCause() + ")", e.getCause());
        } catch (TimeoutException e) {
            throw unavailable("did not answer within " + TIMEOUT.toSeconds() + " s", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unavailable("had not answered when the thread was interrupted", e);
        } finally {
            pending.cancel(true);
        }
    }

    private static JsonNode json(String body) {
        try {
            return JSON.readTree(body);
        } catch (JsonProcessingException e) {
            return MissingNode.getInstance();
        }
    }

    private static String subjectPath(String subject) {
        return "/subjects/" + URLEncoder.encode(subject, UTF_8).replace("+", "%20");
    }

    private static InvalidEventException unknownId(int id) {
        return AvroSchemas.unknown("has the schema id " + id + ", which the registry does not know");
    }

    private RegistryUnavailableException unavailable(String problem, @Nullable Throwable cause) {
        return new RegistryUnavailableException("the schema registry at " + base + " " + problem, cause);
    }

    /** The URL, without credentials. */
    @Override
    public String toString() {
        return base;
    }
}
