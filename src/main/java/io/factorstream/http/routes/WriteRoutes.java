package io.factorstream.http.routes;

import io.factorstream.client.RatingProducer;
import io.factorstream.http.instance.Backend;
import io.factorstream.http.instance.Workers;
import io.factorstream.http.peers.Peers;
import io.factorstream.http.peers.UserRouter;
import io.factorstream.http.request.Call;
import io.factorstream.http.request.Endpoint;
import io.factorstream.http.request.FieldGroup;
import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Json;
import io.factorstream.http.request.Problem;
import io.factorstream.http.settings.Access;
import io.factorstream.http.settings.HttpSettings;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.wire.Event;
import io.factorstream.wire.EventJson;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Consumes;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Delete;
import io.micronaut.http.annotation.Post;
import io.micronaut.http.annotation.Produces;
import io.micronaut.http.annotation.Put;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes, which all go through the input topics as any producer's do. */
@Controller("/v1")
@Consumes(MediaType.ALL)
@Produces(MediaType.ALL)
final class WriteRoutes {
    private static final Logger LOG = LoggerFactory.getLogger(WriteRoutes.class);

    /** A record's delivery time-out runs while it queues, so a large batch is sent in parts. */
    private static final int UNACKNOWLEDGED = 5_000;

    private final Backend backend;
    private final Workers workers;
    private final UserRouter router;
    private final Duration waitTimeout;

    private interface Write {
        CompletableFuture<RecordMetadata> sendWith(RatingProducer producer);
    }

    WriteRoutes(Backend backend, Workers workers, UserRouter router, HttpSettings settings) {
        this.router = router;
        this.backend = backend;
        this.workers = workers;
        this.waitTimeout = settings.waitTimeout();
    }

    @Post("/ratings")
    @Endpoint(
            needs = Access.WRITE,
            summary = "Adds one rating, an array of them, or NDJSON",
            query = FieldGroup.WAIT,
            body = {FieldGroup.PAIR, FieldGroup.RATING, FieldGroup.OCCASION},
            batch = true,
            answer = Answers.Accepted.class)
    CompletableFuture<HttpResponse<byte[]>> rate(Call call) {
        return workers.run(call, () -> {
            EventJson events = backend.events();
            Map<Object, Write> writes = new LinkedHashMap<>();
            int count = call.forEachRecord(HttpLimits.RATINGS, record -> {
                // An erasure needs admin access, which this route does not.
                record.choice("type", List.of("rating", "retraction"));
                Event event = events.rating(record.tree(), 0);
                if (record.has("timestamp")) {
                    writes.put(new Object(), producer -> producer.send(event));
                } else if (event instanceof Event.Rate rate) {
                    // Only the last of a pair can win, and the producer's clock would spend a millisecond on each.
                    Rating rating = rate.rating();
                    writes.put(
                            List.of(rating.userId(), rating.itemId()),
                            producer -> producer.rate(
                                    rating.userId(),
                                    rating.itemId(),
                                    rating.value(),
                                    rating.context().asMap()));
                } else if (event instanceof Event.Retract retract) {
                    writes.put(
                            List.of(retract.userId(), retract.itemId()),
                            producer -> producer.retract(retract.userId(), retract.itemId()));
                }
            });
            return send(call, writes.values(), count);
        });
    }

    @Post("/events")
    @Endpoint(
            needs = Access.WRITE,
            summary = "Adds one event without a score, an array of them, or NDJSON",
            query = FieldGroup.WAIT,
            body = {FieldGroup.PAIR, FieldGroup.EVENT},
            batch = true,
            answer = Answers.Accepted.class)
    CompletableFuture<HttpResponse<byte[]>> interact(Call call) {
        return workers.run(call, () -> {
            EventJson json = backend.events();
            OrderedEvents events = new OrderedEvents();
            int count = call.forEachRecord(
                    HttpLimits.RATINGS,
                    record -> events.add(json.interaction(record.tree(), 0), record.has("timestamp")));
            List<Write> writes = events.stamp().stream()
                    .<Write>map(event -> producer -> producer.send(event))
                    .toList();
            return send(call, writes, count);
        });
    }

    @Delete("/users/{userId}/ratings/{itemId}")
    @Endpoint(
            needs = Access.WRITE,
            summary = "Retracts a rating",
            query = FieldGroup.WAIT,
            answer = Answers.Accepted.class)
    CompletableFuture<HttpResponse<byte[]>> retract(Call call) {
        return workers.run(call, () -> send(call, producer -> producer.retract(call.userId(), call.itemId())));
    }

    @Delete("/users/{userId}")
    @Endpoint(needs = Access.ADMIN, summary = "Erases a user", query = FieldGroup.WAIT, answer = Answers.Accepted.class)
    CompletableFuture<HttpResponse<byte[]>> erase(Call call) {
        return workers.run(call, () -> send(call, producer -> producer.erase(call.userId())));
    }

    @Post("/users/{userId}/merge")
    @Endpoint(
            needs = Access.WRITE,
            summary = "Gives a user all that is held under a visitor's id, or comes under it later",
            query = FieldGroup.WAIT,
            body = FieldGroup.MERGE,
            answer = Answers.Accepted.class)
    CompletableFuture<HttpResponse<byte[]>> merge(Call call) {
        return workers.run(call, () -> {
            String userId = call.userId();
            String visitorId = backend.events().id(bodyOf(call).tree().get("visitorId"), "visitorId");
            // It takes no time: one before the user's erasure would erase the visitor, which needs admin access.
            HttpResponse<byte[]> accepted = send(call, producer -> producer.merge(userId, visitorId));
            if (call.parameters().flag("wait")) {
                checkMerged(user(call, userId), user(call, visitorId), visitorId);
            }
            return accepted;
        });
    }

    private Answers.User user(Call call, String userId) {
        return router.readUser(
                call,
                userId,
                user -> UserRoutes.described(user, backend.serving().users()),
                id -> new Peers.Question(Call.pathOf("users", id), new byte[0]),
                reply -> reply.as(Answers.User.class));
    }

    private static void checkMerged(Answers.User user, Answers.User visitor, String visitorId) {
        if (visitor.userId().equals(user.userId())) {
            return;
        }
        if (visitor.stale() || user.stale()) {
            throw Problem.unavailable(
                    "Kafka holds the merge, but its outcome cannot be read at the moment; it is safe to send again");
        }
        String cause = !visitor.userId().equals(visitorId)
                ? "it is already merged into another user"
                : visitor.visitorIds() != null
                        ? "it has other ids merged into it"
                        : "an erasure or another merge of the two came at the same time";
        throw new Problem(HttpStatus.CONFLICT, "'" + Problem.quote(visitorId) + "' was not merged: " + cause);
    }

    @Put("/users/{userId}")
    @Endpoint(
            needs = Access.WRITE,
            summary = "Replaces a user's attributes",
            query = FieldGroup.WAIT,
            body = {FieldGroup.DESCRIPTION, FieldGroup.OF_USER},
            answer = Answers.Accepted.class)
    CompletableFuture<HttpResponse<byte[]>> describeUser(Call call) {
        return workers.run(call, () -> {
            Inputs body = bodyOf(call);
            Event.DescribeUser user = backend.events().user(call.userId(), body.tree(), 0);
            Attributes attributes = Objects.requireNonNull(user.attributes());
            return send(
                    call,
                    producer -> body.has("timestamp")
                            ? producer.send(user)
                            : producer.describeUser(user.userId(), attributes.asMap()));
        });
    }

    @Put("/items/{itemId}")
    @Endpoint(
            needs = Access.WRITE,
            summary = "Replaces an item's attributes, and restores it if it was withdrawn",
            query = FieldGroup.WAIT,
            body = {FieldGroup.DESCRIPTION, FieldGroup.OF_ITEM},
            answer = Answers.Accepted.class)
    CompletableFuture<HttpResponse<byte[]>> describeItem(Call call) {
        return workers.run(call, () -> {
            Inputs body = bodyOf(call);
            Event.DescribeItem item = backend.events().item(call.itemId(), body.tree(), System.currentTimeMillis());
            Attributes attributes = item.attributes();
            return send(
                    call,
                    producer -> body.has("timestamp") || item.withdrawn() || attributes == null
                            ? producer.send(item)
                            : producer.describeItem(item.itemId(), attributes.asMap()));
        });
    }

    @Delete("/items/{itemId}")
    @Endpoint(
            needs = Access.WRITE,
            summary = "Withdraws an item from all lists",
            query = FieldGroup.WAIT,
            answer = Answers.Accepted.class)
    CompletableFuture<HttpResponse<byte[]>> withdraw(Call call) {
        return workers.run(call, () -> send(call, producer -> producer.withdraw(call.itemId())));
    }

    private static Inputs bodyOf(Call call) {
        return Inputs.ofObject(Json.INPUT.parse(call.body()), call.route().body());
    }

    private HttpResponse<byte[]> send(Call call, Write write) throws InterruptedException {
        return send(call, List.of(write), 1);
    }

    private HttpResponse<byte[]> send(Call call, Collection<Write> writes, int count) throws InterruptedException {
        boolean wait = call.parameters().flag("wait");
        List<RecordMetadata> acknowledged = acknowledge(writes);
        if (wait) {
            try {
                call.awaitPatiently(backend.node().progress().applied(acknowledged, waitTimeout), backend::isStopping);
            } catch (ExecutionException e) {
                throw new Problem(
                        HttpStatus.GATEWAY_TIMEOUT,
                        "Kafka holds the write and it will take effect, but reads do not show it yet");
            }
        }
        return Json.response(wait ? HttpStatus.OK : HttpStatus.ACCEPTED, new Answers.Accepted(count));
    }

    private List<RecordMetadata> acknowledge(Collection<Write> writes) throws InterruptedException {
        RatingProducer producer = backend.producer();
        List<CompletableFuture<RecordMetadata>> sent = new ArrayList<>();
        List<RecordMetadata> acknowledged = new ArrayList<>();
        try {
            for (Write write : writes) {
                CompletableFuture<RecordMetadata> latest = write.sendWith(producer);
                if (latest.isCompletedExceptionally()) {
                    latest.get();
                }
                sent.add(latest);
                if (sent.size() > UNACKNOWLEDGED) {
                    acknowledged.add(sent.get(acknowledged.size()).get());
                }
            }
            while (acknowledged.size() < sent.size()) {
                acknowledged.add(sent.get(acknowledged.size()).get());
            }
            return acknowledged;
        } catch (ExecutionException | org.apache.kafka.common.KafkaException e) {
            Throwable cause = e instanceof ExecutionException ? Objects.requireNonNullElse(e.getCause(), e) : e;
            LOG.warn("A write was not acknowledged: {}", cause.toString());
            throw Problem.unavailable("the write was not acknowledged ("
                    + cause.getClass().getSimpleName() + "); some of it may be stored, and it is safe to send again");
        }
    }
}
