package io.factorstream.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import io.factorstream.http.peers.Peers;
import io.factorstream.http.settings.Access;
import io.factorstream.http.settings.Credentials;
import io.factorstream.http.settings.HttpSettings;
import io.micronaut.web.router.UriRouteInfo;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The server before a node is attached, as during a slow start. A request that is let in gets 503. */
class ServerAloneIT {
    private static final String SECRET = "a-shared-secret-of-${enough}-bytes-for-hs256";
    private static final Map<String, Access> KEYS =
            Map.of("read-key", Access.READ, "write-key", Access.WRITE, "admin-key", Access.ADMIN);
    private static final Credentials NOBODY = new Credentials(Map.of(), null, null, null, null, List.of());
    private static final Set<String> PUBLIC = Set.of(
            "/", "/page/{name}", "/page/lib/{name}", "/docs", "/openapi.json", "/health/liveness", "/health/readiness");

    private static RSAKey issuersKey;
    private static com.sun.net.httpserver.HttpServer issuer;
    private static HttpServer secured;
    private static Api api;

    @BeforeAll
    static void start() throws Exception {
        issuersKey = new RSAKeyGenerator(2048).keyID("one").generate();
        byte[] keys = new JWKSet(issuersKey).toString().getBytes(UTF_8);
        issuer =
                com.sun.net.httpserver.HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        issuer.createContext("/", exchange -> {
            exchange.sendResponseHeaders(200, keys.length);
            exchange.getResponseBody().write(keys);
            exchange.close();
        });
        issuer.start();
        URI jwks = URI.create("http://127.0.0.1:" + issuer.getAddress().getPort() + "/keys");
        secured = server(
                new Credentials(
                        KEYS, SECRET, jwks, "https://issuer.test", "factorstream", Credentials.USUAL_ACCESS_CLAIMS),
                false,
                512);
        api = new Api(secured.url());
    }

    @AfterAll
    static void stop() {
        secured.close();
        issuer.stop(0);
    }

    private static HttpServer server(Credentials credentials, boolean allowUnauthenticated, int maxRequests) {
        return HttpServer.start(new HttpSettings(
                InetAddress.getLoopbackAddress(),
                0,
                "127.0.0.1",
                credentials,
                allowUnauthenticated,
                null,
                maxRequests,
                Api.PATIENCE,
                Api.PATIENCE,
                Map.of(),
                "1"));
    }

    @Test
    void everyRouteRefusesAMissingOrTooWeakCredential() throws JOSEException {
        List<UriRouteInfo<?, ?>> routes = secured.router().uriRoutes().toList();
        assertThat(routes).hasSizeGreaterThan(40);
        for (UriRouteInfo<?, ?> route : routes) {
            String method = route.getHttpMethodName();
            String template = route.getUriMatchTemplate().toString();
            String path = template.replaceAll("\\{\\w+}", "x");
            if (PUBLIC.contains(template)) {
                assertThat(method).isIn("GET", "HEAD");
                assertThat(api.send(method, path, null).status()).as(template).isNotIn(401, 403);
                continue;
            }
            assertThat(api.send(method, path, null).status()).as(template).isEqualTo(401);
            assertThat(api.withKey("admin-ke")
                            .with(Peers.FORWARDED, "0")
                            .send(method, path, null)
                            .status())
                    .as(template)
                    .isEqualTo(401);
            for (Map.Entry<String, Access> key : KEYS.entrySet()) {
                String token =
                        signed(claims().claim("roles", List.of(key.getValue().label())));
                for (Api caller :
                        List.of(api.withKey(key.getKey()), api.with("X-API-Key", key.getKey()), api.withKey(token))) {
                    assertThat(caller.send(method, path, null).status())
                            .as("%s %s with %s", method, template, key.getValue())
                            .isIn(
                                    key.getValue().includes(needed(method, template))
                                            ? List.of(200, 400, 503)
                                            : List.of(403));
                }
            }
        }
    }

    /** Stated here apart from the routes' own declarations. */
    private static Access needed(String method, String template) {
        if (template.startsWith("/v1/sweeps")
                || template.equals("/v1/rollback")
                || (method.equals("DELETE") && template.equals("/v1/users/{userId}"))) {
            return Access.ADMIN;
        }
        return method.equals("PUT")
                        || method.equals("DELETE")
                        || List.of("/v1/ratings", "/v1/events").contains(template)
                        || template.endsWith("/merge")
                        || template.contains("/audience")
                ? Access.WRITE
                : Access.READ;
    }

    @Test
    void aTokenNeedsItsSignatureItsIssuerItsAudienceItsTimeAndARole() throws JOSEException {
        Date hourAgo = Date.from(Instant.now().minusSeconds(3600));
        Date inAnHour = Date.from(Instant.now().plusSeconds(3600));
        Map<String, Integer> expected = new LinkedHashMap<>();
        expected.put(signed(claims()), 200);
        expected.put(signed(claims(), JWSAlgorithm.RS256, new RSASSASigner(issuersKey)), 200);
        expected.put(signed(claims(), JWSAlgorithm.RS256, new RSASSASigner(new RSAKeyGenerator(2048).generate())), 401);
        expected.put(signed(claims(), JWSAlgorithm.HS256, new MACSigner(SECRET + "?")), 401);
        expected.put(new PlainJWT(claims().build()).serialize(), 401);
        expected.put(signed(claims().issuer("https://other.test")), 401);
        expected.put(signed(claims().issuer(null)), 401);
        expected.put(signed(claims().audience("other")), 401);
        expected.put(signed(claims().expirationTime(hourAgo)), 401);
        expected.put(signed(claims().notBeforeTime(inAnHour)), 401);
        expected.put(signed(claims().claim("scope", "openid reader")), 403);
        expected.put("a.b.c", 401);
        assertThat(expected.keySet().stream()
                        .map(token -> api.withKey(token)
                                .send("GET", "/prometheus", null)
                                .status()))
                .containsExactlyElementsOf(expected.values());
    }

    private static JWTClaimsSet.Builder claims() {
        return new JWTClaimsSet.Builder()
                .subject("shop")
                .issuer("https://issuer.test")
                .audience("factorstream")
                .expirationTime(Date.from(Instant.now().plusSeconds(600)))
                .claim("scope", "openid read");
    }

    private static String signed(JWTClaimsSet.Builder claims) throws JOSEException {
        return signed(claims, JWSAlgorithm.HS256, new MACSigner(SECRET));
    }

    private static String signed(JWTClaimsSet.Builder claims, JWSAlgorithm algorithm, JWSSigner signer)
            throws JOSEException {
        SignedJWT token =
                new SignedJWT(new JWSHeader.Builder(algorithm).keyID("one").build(), claims.build());
        token.sign(signer);
        return token.serialize();
    }

    @Test
    void whileItStartsItIsLiveButNotReadyAndAsksCallersToComeBack() {
        assertThat(api.get("/health/liveness").toString()).isEqualTo("{\"status\":\"UP\"}");
        assertThat(api.send("GET", "/health/readiness", null).expect(503).toString())
                .isEqualTo("{\"status\":\"DOWN\"}");
        Api.Reply early = api.withKey("read-key").send("GET", "/v1/users/u/predictions/i", null);
        early.problem(503);
        assertThat(early.header("Retry-After")).isEqualTo("1");
        Api.Reply anonymous = api.send("GET", "/v1/nothing", null);
        anonymous.problem(401);
        assertThat(anonymous.header("WWW-Authenticate")).isEqualTo("Bearer");
    }

    @Test
    void openApiDescribesTheRoutesAndItsBrowserComesFromTheJar() {
        JsonNode document = api.get("/openapi.json");
        JsonNode recommend = document.get("paths").get("/v1/users/{userId}/recommendations");
        assertThat(recommend.get("get").get("parameters").findValuesAsText("name"))
                .contains("userId", "limit", "cursor", "filter");
        assertThat(recommend
                        .at("/post/requestBody/content/application~1json/schema/properties/allow/type")
                        .asText())
                .isEqualTo("array");
        assertThat(document.at("/components/schemas/Predicted/properties/stddev/type")
                        .asText())
                .isEqualTo("number");
        assertThat(document.findValuesAsText("$ref"))
                .isNotEmpty()
                .allMatch(reference -> document.at(reference.substring(1)).has("properties"));
        assertThat(document.findValuesAsText("operationId")).doesNotHaveDuplicates();
        assertThat(secured.router()
                        .uriRoutes()
                        .filter(route -> !document.get("paths")
                                .has(route.getUriMatchTemplate().toString()))
                        .map(route -> route.getUriMatchTemplate().toString()))
                .allMatch(template -> PUBLIC.contains(template)
                        || template.endsWith("/history")
                        || template.endsWith("/audience/{partition}"));

        Api.Reply browser = api.send("GET", "/docs", null);
        assertThat(browser.header("Content-Security-Policy"))
                .startsWith("default-src 'self';")
                .doesNotContain("unsafe");
        assertThat(Pattern.compile("\"(page/[^\"]+)\"").matcher(browser.text()).results())
                .hasSize(3)
                .allMatch(link -> api.send("GET", "/" + link.group(1), null).status() == 200);
    }

    @Test
    void withoutCredentialsAForeignPageCanNeitherWriteNorReadUnderItsOwnName() throws IOException {
        try (HttpServer server = server(NOBODY, false, 512)) {
            Api open = new Api(server.url());
            open.send("POST", "/v1/sweeps", null).problem(503);
            open.with("Origin", server.url()).send("POST", "/v1/sweeps", null).problem(503);
            open.with("Origin", server.url())
                    .with("Sec-Fetch-Site", "same-origin")
                    .send("POST", "/v1/sweeps", null)
                    .problem(503);
            open.with("Origin", "https://elsewhere.test")
                    .send("POST", "/v1/sweeps", null)
                    .problem(403);
            open.with("Origin", "null").send("DELETE", "/v1/users/u", null).problem(403);
            open.with("Sec-Fetch-Site", "same-site")
                    .send("POST", "/v1/ratings", "{}")
                    .problem(403);
            assertThat(statusLine(open, "Host: localhost.elsewhere.test")).contains("403");
            assertThat(statusLine(open, "Host: localhost:1234")).contains("200");
        }
        try (HttpServer server = server(NOBODY, true, 512)) {
            assertThat(statusLine(new Api(server.url()), "Host: recommender.test"))
                    .contains("200");
        }
    }

    private static String statusLine(Api api, String host) throws IOException {
        try (RawRequest request = new RawRequest(api, "GET /prometheus", host)) {
            return request.answer().lines().findFirst().orElseThrow();
        }
    }

    @Test
    void pastTheLimitOfRequestsInFlightItRefusesWorkButCanStillBeWatched() throws IOException {
        try (HttpServer server = server(NOBODY, false, 1)) {
            Api open = new Api(server.url());
            // Only a slow upload can hold the one place, and it may itself have come while a poll held it.
            List<RawRequest> uploads = new ArrayList<>();
            await().until(() -> uploads.add(new RawRequest(open, "POST /v1/ratings", "Content-Length: 9"))
                    && open.send("GET", "/v1/model", null).status() == 429);
            Api.Reply refused = open.send("GET", "/v1/model", null);
            refused.problem(429);
            assertThat(refused.header("Retry-After")).isEqualTo("1");
            open.get("/health/liveness");
            assertThat(open.send("GET", "/prometheus", null).text()).contains("status=\"429\"");
            for (RawRequest upload : uploads) {
                upload.close();
            }
            await().until(() -> open.send("GET", "/v1/model", null).status() == 503);
        }
    }
}
