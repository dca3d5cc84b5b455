package io.factorstream.http;

import io.micronaut.core.order.Ordered;
import io.micronaut.http.HttpRequest;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MutableHttpResponse;
import io.micronaut.http.annotation.RequestFilter;
import io.micronaut.http.annotation.ResponseFilter;
import io.micronaut.http.annotation.ServerFilter;
import io.micronaut.web.router.RouteAttributes;
import io.micronaut.web.router.UriRouteInfo;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Every request passes here: it is let in only with the access that its route needs, and it is timed. */
@ServerFilter(ServerFilter.MATCH_ALL_PATTERN)
final class Gate implements Ordered {
    private static final CompletableFuture<@Nullable HttpResponse<?>> PROCEED = CompletableFuture.completedFuture(null);

    private final Map<Object, Route> routes = new ConcurrentHashMap<>();
    private final @Nullable Authenticator authenticator;
    private final BrowserGuard browsers;
    private final Metrics metrics;

    Gate(HttpSettings settings, Authenticator authenticator, Metrics metrics) {
        this.authenticator = settings.credentials().isEmpty() ? null : authenticator;
        this.browsers = new BrowserGuard(settings);
        this.metrics = metrics;
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }

    @RequestFilter
    CompletableFuture<@Nullable HttpResponse<?>> admit(HttpRequest<?> request) {
        Call call = new Call(request, routeOf(request));
        request.setAttribute(Call.ATTRIBUTE, call);
        Access needed = call.hasRoute() ? call.route().endpoint().needs() : Access.READ;
        if (needed == Access.NONE) {
            return PROCEED;
        }
        if (authenticator == null) {
            Problem refusal = browsers.refusalOf(call);
            return refusal == null ? PROCEED : CompletableFuture.completedFuture(refusal.response());
        }
        return authenticator.accessOf(call).thenApply(granted -> refusal(granted, needed));
    }

    private static @Nullable HttpResponse<?> refusal(Optional<Access> granted, Access needed) {
        if (granted.isEmpty()) {
            String detail = "send a valid API key or token as 'Authorization: Bearer KEY'";
            return new Problem(HttpStatus.UNAUTHORIZED, detail).response();
        }
        return granted.get().includes(needed)
                ? null
                : new Problem(HttpStatus.FORBIDDEN, "this route needs " + needed.label() + " access").response();
    }

    private @Nullable Route routeOf(HttpRequest<?> request) {
        if (RouteAttributes.getRouteInfo(request).orElse(null) instanceof UriRouteInfo<?, ?> info) {
            Route route = routes.get(info);
            return route != null ? route : routes.computeIfAbsent(info, absent -> Route.of(info));
        }
        return null;
    }

    @ResponseFilter
    void finish(HttpRequest<?> request, MutableHttpResponse<?> response) {
        response.header("X-Content-Type-Options", "nosniff");
        if (request.getAttribute(Call.ATTRIBUTE).orElse(null) instanceof Call call) {
            metrics.answered(call, response.code());
        }
    }
}
