package io.factorstream.http.settings;

import java.net.InetAddress;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How the HTTP server runs.
 *
 * @param port zero for any free one
 * @param advertisedHost the name by which other instances reach this one
 * @param allowUnauthenticated whether callers without a credential may come from elsewhere than this machine
 * @param maxRequests how many requests may be in flight on worker threads
 * @param bodyTimeout how long a body may take to arrive
 * @param waitTimeout how long a write with {@code wait=true} waits for reads to show it
 * @param presets by name, the parameters of a list as the query of a URL
 */
public record HttpSettings(
        InetAddress address,
        int port,
        String advertisedHost,
        Credentials credentials,
        boolean allowUnauthenticated,
        @Nullable Tls tls,
        int maxRequests,
        Duration bodyTimeout,
        Duration waitTimeout,
        Map<String, String> presets,
        String version) {

    public String scheme() {
        return tls == null ? "http" : "https";
    }
}
