package io.factorstream.cli.options;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.cli.output.ProductVersion;
import io.factorstream.cli.output.Secrets;
import io.factorstream.http.settings.Access;
import io.factorstream.http.settings.Credentials;
import io.factorstream.http.settings.HttpSettings;
import io.factorstream.http.settings.Tls;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the HTTP server listens, and whom it lets in. */
public final class HttpOptions {
    private static final int MIN_JWT_SECRET_BYTES = 32;

    @Option(names = "--host", paramLabel = "ADDRESS", description = "The address to listen on (127.0.0.1).")
    private String host = "127.0.0.1";

    @Option(names = "--port", paramLabel = "N", description = "The HTTP port (8080); 0 picks a free one.")
    public int port = 8080;

    @Option(
            names = "--advertised-host",
            paramLabel = "HOST",
            description = "How other instances reach this one (--host, or the host name if that is a wildcard).")
    private @Nullable String advertisedHost;

    @Option(names = "--read-keys", paramLabel = "KEYS", description = "API keys that may read, comma-separated.")
    private List<String> readKeys = new ArrayList<>();

    @Option(names = "--write-keys", paramLabel = "KEYS", description = "API keys that may also write.")
    private List<String> writeKeys = new ArrayList<>();

    @Option(names = "--admin-keys", paramLabel = "KEYS", description = "API keys that may also sweep and erase.")
    private List<String> adminKeys = new ArrayList<>();

    @Option(names = "--jwt-secret", paramLabel = "SECRET", description = "Accept tokens signed with this, by HMAC.")
    private @Nullable String jwtSecret;

    @Option(names = "--jwt-jwks-url", paramLabel = "URL", description = "Accept tokens signed with these public keys.")
    private @Nullable URI jwksUrl;

    @Option(names = "--jwt-issuer", paramLabel = "NAME", description = "The iss claim that tokens must have.")
    private @Nullable String jwtIssuer;

    @Option(names = "--jwt-audience", paramLabel = "NAME", description = "The aud claim that tokens must have.")
    private @Nullable String jwtAudience;

    @Option(
            names = "--jwt-access-claims",
            paramLabel = "NAME",
            split = ",",
            description = "The claims that hold a token's read, write or admin (roles,scope,scp).")
    private @Nullable List<String> jwtAccessClaims;

    @Option(names = "--allow-unauthenticated", description = "Serve other machines although there are no credentials.")
    private boolean allowUnauthenticated;

    @Option(
            names = "--tls-keystore",
            paramLabel = "FILE",
            description = "Serve HTTPS with the key in this PKCS #12 file.")
    private @Nullable Path keyStore;

    @Option(names = "--tls-keystore-password", paramLabel = "PASSWORD", description = "The password of that file.")
    private String keyStorePassword = "";

    @Option(names = "--max-requests", paramLabel = "N", description = "Requests in flight, beyond which 429 (512).")
    private int maxRequests = 512;

    @Option(
            names = "--body-timeout",
            paramLabel = "TIME",
            converter = Quantities.Durations.class,
            description = "How long a request's body may take to arrive, beyond which 408 (2m).")
    private Duration bodyTimeout = Duration.ofMinutes(2);

    @Option(
            names = "--wait-timeout",
            paramLabel = "TIME",
            converter = Quantities.Durations.class,
            description = "How long a write with wait=true waits for its effect, beyond which 504 (2m).")
    private Duration waitTimeout = Duration.ofMinutes(2);

    @Option(
            names = "--presets",
            paramLabel = "NAME?QUERY",
            description =
                    "Named parameters for lists, as in 'home?limit=20&skipShown=7d'. Repeatable, or parted by spaces.")
    private List<String> presets = new ArrayList<>();

    public HttpSettings settings() {
        Credentials credentials = credentials();
        Secrets.hide(keyStorePassword);
        try {
            InetAddress address = InetAddress.getAllByName(host)[0];
            if (credentials.isEmpty() && !address.isLoopbackAddress() && !allowUnauthenticated) {
                throw new IllegalArgumentException(
                        "--host " + host + " would let anyone who can reach it read and erase"
                                + " data: set --read-keys, --write-keys and --admin-keys or a JWT option, or else --allow-unauthenticated");
            }
            return new HttpSettings(
                    address,
                    Quantities.within("--port", port, 0, 65_535),
                    advertised(address),
                    credentials,
                    allowUnauthenticated,
                    keyStore == null ? null : new Tls(keyStore, keyStorePassword),
                    Quantities.within("--max-requests", maxRequests, 1, 10_000),
                    withinADay("--body-timeout", bodyTimeout),
                    withinADay("--wait-timeout", waitTimeout),
                    presets(),
                    ProductVersion.number());
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException(
                    "cannot resolve " + e.getMessage() + "; check --host and --advertised-host", e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Map<String, String> presets() {
        Map<String, String> queries = new HashMap<>();
        for (String preset : String.join(" ", presets).split("\\s+", -1)) {
            String[] parts = preset.split("\\?", 2);
            if (!preset.isEmpty() && (parts.length < 2 || !parts[0].matches("[\\w.-]{1,100}"))) {
                throw new IllegalArgumentException("--presets: '" + preset
                        + "' is not NAME?QUERY, as in home?limit=20&skipShown=7d. Write a space as %20");
            }
            if (!preset.isEmpty() && queries.put(parts[0], parts[1]) != null) {
                throw new IllegalArgumentException("--presets: '" + parts[0] + "' is given twice");
            }
        }
        return queries;
    }

    private static Duration withinADay(String option, Duration time) {
        if (time.compareTo(Duration.ofDays(1)) > 0) {
            throw new IllegalArgumentException(option + " must be a day at most");
        }
        return time;
    }

    private String advertised(InetAddress address) throws UnknownHostException {
        if (advertisedHost == null) {
            return address.isAnyLocalAddress() ? InetAddress.getLocalHost().getHostName() : host;
        }
        // Java's HTTP client, which forwards reads, takes no other names.
        if (!advertisedHost.matches("[A-Za-z0-9.-]+|\\[?[0-9A-Fa-f]*(:[0-9A-Fa-f.]*){2,}]?")) {
            throw new IllegalArgumentException(
                    "--advertised-host must be an address, or a name of letters, digits, dots and hyphens, without a port");
        }
        return advertisedHost;
    }

    private Credentials credentials() {
        Map<String, Access> keys = new HashMap<>();
        addKeys(keys, "--read-keys", readKeys, Access.READ);
        addKeys(keys, "--write-keys", writeKeys, Access.WRITE);
        addKeys(keys, "--admin-keys", adminKeys, Access.ADMIN);
        Secrets.hide(jwtSecret);
        if (jwtSecret != null && jwtSecret.getBytes(UTF_8).length < MIN_JWT_SECRET_BYTES) {
            throw new IllegalArgumentException("--jwt-secret must have at least " + MIN_JWT_SECRET_BYTES + " bytes");
        }
        if (jwksUrl != null && !String.valueOf(jwksUrl.getScheme()).matches("https?")) {
            throw new IllegalArgumentException("--jwt-jwks-url must start with https:// or http://");
        }
        if (jwtSecret == null && jwksUrl == null && (jwtIssuer != null || jwtAudience != null)) {
            throw new IllegalArgumentException("--jwt-issuer and --jwt-audience need --jwt-secret or --jwt-jwks-url");
        }
        return new Credentials(keys, jwtSecret, jwksUrl, jwtIssuer, jwtAudience, accessClaims());
    }

    private List<String> accessClaims() {
        if (jwtAccessClaims == null) {
            return Credentials.USUAL_ACCESS_CLAIMS;
        }
        if (jwtSecret == null && jwksUrl == null) {
            throw new IllegalArgumentException("--jwt-access-claims needs --jwt-secret or --jwt-jwks-url");
        }
        if (jwtAccessClaims.isEmpty() || jwtAccessClaims.stream().anyMatch(String::isBlank)) {
            throw new IllegalArgumentException("--jwt-access-claims takes names of claims, separated by commas");
        }
        return jwtAccessClaims.stream().map(String::strip).toList();
    }

    private static void addKeys(Map<String, Access> keys, String option, List<String> lists, Access access) {
        for (String list : lists) {
            List<String> given = Stream.of(list.split("[,\\s]", -1))
                    .filter(key -> !key.isEmpty())
                    .toList();
            given.forEach(Secrets::hide);
            // An unset shell variable must not leave the service open.
            if (given.isEmpty() || !given.stream().allMatch(key -> key.matches("\\p{Graph}+"))) {
                throw new IllegalArgumentException(option + " takes keys of printable ASCII, separated by commas");
            }
            given.forEach(key -> keys.put(key, access));
        }
    }
}
