package io.factorstream.http.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.wire.InvalidEventException;
import io.factorstream.wire.Limits;
import io.micronaut.http.HttpRequest;
import io.micronaut.http.ServerHttpRequest;
import io.micronaut.http.server.netty.NettyHttpRequest;
import io.netty.channel.Channel;
import io.netty.handler.timeout.IdleStateHandler;
import java.net.URLEncoder;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** One request on its way through a route. A controller's method takes it as its argument. */
public final class Call {
    public static final String ATTRIBUTE = Call.class.getName();

    private final NettyHttpRequest<?> request;
    private final @Nullable Route route;
    private final long startedAt = System.nanoTime();
    private byte[] body = {};

    public Call(HttpRequest<?> request, @Nullable Route route) {
        this.request = (NettyHttpRequest<?>) request;
        this.route = route;
    }

    public ServerHttpRequest<?> request() {
        return request;
    }

    public boolean hasRoute() {
        return route != null;
    }

    public Route route() {
        return Objects.requireNonNull(route);
    }

    public long elapsedNanos() {
        return System.nanoTime() - startedAt;
    }

    /** The path and the query, escaped. */
    public String target() {
        return request.getPath() + (query().isEmpty() ? "" : "?" + query());
    }

    /** The same request of a route under {@code /v1/users/}, for another user. */
    public String targetFor(String userId) {
        return target().replaceFirst("^/v1/users/[^/?]*", Matcher.quoteReplacement(pathOf("users", userId)));
    }

    /** The path of one of the users or items. */
    public static String pathOf(String collection, String id) {
        return "/v1/" + collection + "/" + URLEncoder.encode(id, UTF_8).replace("+", "%20");
    }

    /** Escaped. */
    public String query() {
        String uri = request.getNativeRequest().uri();
        int start = uri.indexOf('?');
        return start < 0 ? "" : uri.substring(start + 1);
    }

    public @Nullable String header(String name) {
        return request.getHeaders().get(name);
    }

    public String userId() {
        return Limits.DEFAULT.checkId("userId", segment("userId", "{userId}"));
    }

    public String itemId() {
        return Limits.DEFAULT.checkId("itemId", segment("itemId", "{itemId}"));
    }

    /** The one in the path, of so many. */
    public int partition(int partitions) {
        String text = segment("partition", "{partition}");
        if (!text.matches("\\d{1,9}") || Integer.parseInt(text) >= partitions) {
            throw Problem.invalid("partition", "must be from 0 to " + (partitions - 1));
        }
        return Integer.parseInt(text);
    }

    String segment(String name, String variable) {
        String path = request.getPath();
        int start = 0;
        for (int n = route().segments().indexOf(variable); n > 0; n--) {
            start = path.indexOf('/', start) + 1;
        }
        int end = path.indexOf('/', start);
        return RequestTarget.decode(name, path.substring(start, end < 0 ? path.length() : end));
    }

    public byte[] body() {
        return body;
    }

    public void setBody(byte[] body) {
        this.body = body;
    }

    public Inputs parameters() {
        return Inputs.ofQuery(query(), route().query());
    }

    /** The query's parameters together with the body's fields. */
    public Inputs inputs() {
        return body.length == 0
                ? parameters()
                : parameters().with(Inputs.ofObject(Json.INPUT.parse(body), route().body()));
    }

    /** Hands over the records of a batch in turn, and says in a refusal which one was at fault. */
    public int forEachRecord(int limit, Consumer<Inputs> action) {
        AtomicInteger count = new AtomicInteger();
        try {
            Json.INPUT.forEachRecord(body, record -> {
                if (count.get() == limit) {
                    throw Problem.overLimit("body", limit, "records");
                }
                action.accept(Inputs.ofObject(record, route().body()));
                count.incrementAndGet();
            });
        } catch (Problem | InvalidEventException e) {
            throw body.length == 0
                    ? Problem.invalid("body", "is empty")
                    : Problem.of(e).at(count.get());
        }
        return count.get();
    }

    /** Waits for as long as it takes and the caller stays, and keeps the connection from being closed as idle. */
    public <T> T awaitPatiently(CompletableFuture<T> future, BooleanSupplier stopping)
            throws ExecutionException, InterruptedException {
        Channel channel = request.getChannelHandlerContext().channel();
        while (channel.isActive() && !stopping.getAsBoolean()) {
            try {
                return future.get(250, TimeUnit.MILLISECONDS);
            } catch (TimeoutException notYet) {
                IdleStateHandler idle = channel.pipeline().get(IdleStateHandler.class);
                if (idle != null) {
                    channel.eventLoop().execute(idle::resetWriteTimeout);
                }
            }
        }
        throw Problem.unavailable("this instance is stopping; what Kafka has acknowledged will still take effect");
    }
}
