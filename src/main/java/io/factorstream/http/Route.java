package io.factorstream.http;

import io.micronaut.web.router.UriRouteInfo;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A controller's method, with its {@link Endpoint} in the form that requests need. */
record Route(
        String template, Endpoint endpoint, Map<String, Field> query, Map<String, Field> body, List<String> segments) {
    /** A method without the annotation is never served. */
    static Route of(UriRouteInfo<?, ?> info) {
        Method method = info.getTargetMethod().getTargetMethod();
        Endpoint endpoint = Objects.requireNonNull(method.getAnnotation(Endpoint.class), method::toString);
        String template = info.getUriMatchTemplate().toString();
        return new Route(
                template,
                endpoint,
                Fields.byName(endpoint.query()),
                Fields.byName(endpoint.body()),
                List.of(template.split("/", -1)));
    }
}
