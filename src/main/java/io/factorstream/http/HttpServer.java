package io.factorstream.http;

import io.factorstream.client.RatingProducer;
import io.factorstream.http.instance.Backend;
import io.factorstream.http.instance.Workers;
import io.factorstream.http.lists.ListRequest;
import io.factorstream.http.peers.Peers;
import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Presets;
import io.factorstream.http.settings.Credentials;
import io.factorstream.http.settings.HttpSettings;
import io.factorstream.stream.Node;
import io.factorstream.wire.StartupException;
import io.micronaut.context.ApplicationContext;
import io.micronaut.http.server.exceptions.ServerStartupException;
import io.micronaut.http.ssl.ServerSslConfiguration;
import io.micronaut.runtime.server.EmbeddedServer;
import io.micronaut.security.token.jwt.signature.secret.SecretSignature;
import io.micronaut.security.token.jwt.signature.secret.SecretSignatureConfiguration;
import io.micronaut.web.router.Router;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The HTTP face of one instance. It answers probes at once, and everything else once a node is attached. */
public final class HttpServer implements AutoCloseable {
    private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(5);
    private static final String JWT = "micronaut.security.token.jwt.";

    private final HttpSettings settings;
    private final ApplicationContext context;
    private final int port;

    private HttpServer(HttpSettings settings, ApplicationContext context, int port) {
        this.settings = settings;
        this.context = context;
        this.port = port;
    }

    /** Throws a {@link StartupException} if the port is taken or the key store is unusable. */
    public static HttpServer start(HttpSettings settings) {
        requireFreePort(settings);
        ApplicationContext context = ApplicationContext.builder()
                .banner(false)
                .deduceEnvironment(false)
                .enableDefaultPropertySources(false)
                .properties(properties(settings))
                .singletons(singletons(settings))
                .start();
        try {
            if (settings.tls() != null) {
                // Not as a property, where Micronaut would expand "${" in it.
                context.getBean(ServerSslConfiguration.class)
                        .getKeyStore()
                        .setPassword(settings.tls().password());
            }
            int port = context.getBean(EmbeddedServer.class).start().getPort();
            return new HttpServer(settings, context, port);
        } catch (ServerStartupException e) {
            context.close();
            throw new StartupException("the HTTP server cannot start: " + e.getMessage(), e);
        }
    }

    private static void requireFreePort(HttpSettings settings) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(settings.address(), settings.port()));
        } catch (IOException e) {
            throw new StartupException(
                    "cannot listen for HTTP on " + settings.address().getHostAddress() + " port " + settings.port()
                            + " (" + e.getMessage() + "): choose another --port or --host",
                    e);
        }
    }

    private static Object[] singletons(HttpSettings settings) {
        List<Object> beans = new ArrayList<>(
                List.of(settings, new Peers(settings), new Presets(settings.presets(), ListRequest::check)));
        if (settings.credentials().jwtSecret() != null) {
            SecretSignatureConfiguration secret = new SecretSignatureConfiguration("shared");
            secret.setSecret(settings.credentials().jwtSecret());
            beans.add(new SecretSignature(secret));
        }
        return beans.toArray();
    }

    private static Map<String, Object> properties(HttpSettings settings) {
        Map<String, Object> properties = new HashMap<>();
        int port = settings.port() == 0 ? -1 : settings.port();
        properties.put("micronaut.server.host", settings.address().getHostAddress());
        properties.put("micronaut.server.port", port);
        properties.put("micronaut.server.max-request-size", HttpLimits.BATCH_BYTES);
        properties.put("micronaut.server.max-request-buffer-size", HttpLimits.BATCH_BYTES);
        properties.put("micronaut.server.netty.max-initial-line-length", HttpLimits.URL_BYTES);
        properties.put("micronaut.server.netty.max-header-size", HttpLimits.HEADER_BYTES);
        properties.put("micronaut.server.netty.compression-level", 1);
        properties.put("micronaut.netty.event-loops.default.shutdown-quiet-period", "100ms");
        properties.put("micronaut.server.netty.parent.shutdown-quiet-period", "0s");
        // The Gate does the work of these two filters, at a fraction of their cost per request.
        properties.put("micronaut.server.cors.localhost-pass-through", true);
        properties.put("micronaut.security.filter.enabled", false);
        if (settings.tls() != null) {
            properties.put("micronaut.server.ssl.enabled", true);
            properties.put("micronaut.server.ssl.port", port);
            properties.put(
                    "micronaut.server.ssl.key-store.path",
                    "file:" + settings.tls().keyStore().toAbsolutePath());
            properties.put("micronaut.server.ssl.key-store.type", "PKCS12");
        }
        Credentials credentials = settings.credentials();
        properties.put("micronaut.security.enabled", credentials.takesTokens());
        properties.put("micronaut.security.endpoints.introspection.enabled", false);
        properties.put(JWT + "claims-validators.not-before", true);
        properties.put("factorstream.has-issuer-keys", credentials.jwksUrl() != null);
        if (credentials.jwtAudience() != null) {
            properties.put(JWT + "claims-validators.audience", credentials.jwtAudience());
        }
        return properties;
    }

    public void attach(Node node, RatingProducer producer) {
        context.getBean(Backend.class).attach(node, producer);
    }

    /** The host and port at which other instances reach this one. */
    public String endpoint() {
        String host = settings.advertisedHost();
        return (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + port;
    }

    public String url() {
        return settings.scheme() + "://" + endpoint();
    }

    Router router() {
        return context.getBean(Router.class);
    }

    /** Turns unready, lets the requests in flight end, and stops. */
    @Override
    public void close() {
        if (!context.isRunning()) {
            return;
        }
        try {
            context.getBean(Backend.class).stop();
            context.getBean(Workers.class).drain(DRAIN_PATIENCE);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            context.close();
        }
    }
}
