package io.factorstream.http.admin;

import io.factorstream.http.instance.Backend;
import io.factorstream.http.instance.Workers;
import io.factorstream.http.request.Call;
import io.factorstream.http.request.Endpoint;
import io.factorstream.http.request.FieldGroup;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Json;
import io.factorstream.http.request.Problem;
import io.factorstream.http.settings.Access;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.status.AdminCommand;
import io.factorstream.stream.status.RollbackOutcome;
import io.factorstream.stream.status.VersionControl;
import io.factorstream.stream.status.VersionSummary;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Consumes;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.http.annotation.Post;
import io.micronaut.http.annotation.Produces;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The recent versions, a rollback, and pausing sweeps. */
@Controller
@Consumes(MediaType.ALL)
@Produces(MediaType.ALL)
final class VersionRoutes {
    private static final Duration KAFKA_PATIENCE = Duration.ofSeconds(10);
    private static final Duration COORDINATOR_PATIENCE = Duration.ofMinutes(30);

    private final Backend backend;
    private final Workers workers;

    /** What a command has done. Until the coordinator has obeyed, it is only {@code requested}. */
    record Commanded(
            String result,
            @Nullable Long modelVersion,
            @Nullable Long restoredFrom,
            @Nullable Boolean paused) {
        static Commanded of(String result, VersionControl.Overview after) {
            return new Commanded(result, after.served().number(), after.served().restoredFrom(), after.paused());
        }
    }

    VersionRoutes(Backend backend, Workers workers) {
        this.backend = backend;
        this.workers = workers;
    }

    @Get("/v1/versions")
    @Endpoint(
            needs = Access.READ,
            summary = "The last 20 versions with their quality and weights, and which can be served again",
            answer = VersionList.class)
    CompletableFuture<HttpResponse<byte[]>> versions(Call call) {
        return workers.run(
                call, () -> VersionList.of(backend.serving().versions().overview()));
    }

    @Post("/v1/rollback")
    @Endpoint(
            needs = Access.ADMIN,
            summary = "Serves an earlier version again, under the next number, and pauses sweeps",
            query = {FieldGroup.VERSION, FieldGroup.WAIT},
            answer = Commanded.class)
    CompletableFuture<HttpResponse<byte[]>> rollBack(Call call) {
        return workers.run(call, () -> {
            long target = target(call.parameters(), backend.serving().versions().overview());
            return command(call, AdminCommand.rollBackTo(target), after -> {
                RollbackOutcome outcome = after.lastRollback();
                if (outcome == null || outcome.target() != target) {
                    throw conflict("another rollback has overtaken this one", after);
                }
                if (outcome.isFailure()) {
                    throw conflict(outcome.problem() + "; sweeps are paused", after);
                }
                return Commanded.of("restored", after);
            });
        });
    }

    private static long target(Inputs parameters, VersionControl.Overview now) {
        if (!parameters.has("version")) {
            VersionId previous = now.previous();
            if (previous == null) {
                throw conflict("no earlier fit is on the topics", now);
            }
            return previous.number();
        }
        long asked = parameters.integer("version", 0);
        // Asking for what is served already only pauses, so a request can be repeated.
        boolean possible = now.versions().stream()
                .map(VersionSummary::id)
                .anyMatch(id -> id.number() == asked
                        && (now.restorable().contains(id)
                                || id.fittedAs() == now.served().fittedAs()));
        if (!possible) {
            String others = now.restorable().stream()
                    .map(id -> String.valueOf(id.number()))
                    .collect(Collectors.joining(", "));
            throw conflict(
                    "version " + asked + " cannot be served again; "
                            + (others.isEmpty() ? "none can" : "these can: " + others),
                    now);
        }
        return asked;
    }

    private static Problem conflict(String cause, VersionControl.Overview now) {
        return new Problem(
                HttpStatus.CONFLICT, cause + "; version " + now.served().number() + " is served");
    }

    @Post("/v1/sweeps/pause")
    @Endpoint(
            needs = Access.ADMIN,
            summary = "Drops the sweep under way, and starts none until they are resumed",
            query = FieldGroup.WAIT,
            answer = Commanded.class)
    CompletableFuture<HttpResponse<byte[]>> pause(Call call) {
        return workers.run(call, () -> command(call, AdminCommand.PAUSE, after -> Commanded.of("paused", after)));
    }

    @Post("/v1/sweeps/resume")
    @Endpoint(
            needs = Access.ADMIN,
            summary = "Lets sweeps start again",
            query = FieldGroup.WAIT,
            answer = Commanded.class)
    CompletableFuture<HttpResponse<byte[]>> resume(Call call) {
        return workers.run(call, () -> command(call, AdminCommand.RESUME, after -> Commanded.of("resumed", after)));
    }

    private Object command(Call call, AdminCommand command, Function<VersionControl.Overview, Commanded> answer)
            throws InterruptedException {
        boolean wait = call.parameters().flag("wait");
        VersionControl control = backend.node().versions();
        long number;
        try {
            number = control.send(command).get(KAFKA_PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException e) {
            throw Problem.unavailable("Kafka has not acknowledged the request");
        }
        if (!wait) {
            return Json.response(HttpStatus.ACCEPTED, new Commanded("requested", null, null, null));
        }
        try {
            return answer.apply(call.awaitPatiently(control.obeyed(number, COORDINATOR_PATIENCE), backend::isStopping));
        } catch (ExecutionException e) {
            throw new Problem(HttpStatus.GATEWAY_TIMEOUT, "the coordinator has not answered yet; the request stands");
        }
    }
}
