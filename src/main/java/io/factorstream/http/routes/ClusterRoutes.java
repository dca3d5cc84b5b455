package io.factorstream.http.routes;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.http.instance.Backend;
import io.factorstream.http.instance.Metrics;
import io.factorstream.http.instance.Workers;
import io.factorstream.http.request.Call;
import io.factorstream.http.request.Endpoint;
import io.factorstream.http.request.FieldGroup;
import io.factorstream.http.request.Json;
import io.factorstream.http.request.Problem;
import io.factorstream.http.settings.Access;
import io.factorstream.model.version.FitReport;
import io.factorstream.model.version.Parameters;
import io.factorstream.publication.Publication;
import io.factorstream.stream.Node;
import io.factorstream.stream.status.ClusterStatus;
import io.factorstream.stream.status.Progress;
import io.factorstream.stream.status.SweepOutcome;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Consumes;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.http.annotation.Post;
import io.micronaut.http.annotation.Produces;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The model, sweeps, status, metrics and probes. */
@Controller
@Consumes(MediaType.ALL)
@Produces(MediaType.ALL)
final class ClusterRoutes {
    private static final Duration KAFKA_PATIENCE = Duration.ofSeconds(10);
    private static final Duration SWEEP_PATIENCE = Duration.ofHours(6);

    private final Backend backend;
    private final Workers workers;
    private final Metrics metrics;

    ClusterRoutes(Backend backend, Workers workers, Metrics metrics) {
        this.backend = backend;
        this.workers = workers;
        this.metrics = metrics;
    }

    @Post("/v1/sweeps")
    @Endpoint(
            needs = Access.ADMIN,
            summary = "Refits the model to all ratings and events",
            query = FieldGroup.WAIT,
            answer = Answers.Sweep.class)
    CompletableFuture<HttpResponse<byte[]>> sweep(Call call) {
        return workers.run(call, () -> {
            boolean wait = call.parameters().flag("wait");
            if (backend.node().versions().isPaused()) {
                throw new Problem(HttpStatus.CONFLICT, "sweeps are paused; POST /v1/sweeps/resume first");
            }
            Progress progress = backend.node().progress();
            if (wait) {
                waitFor(
                        call,
                        progress.caughtUp(SWEEP_PATIENCE),
                        "the ratings sent so far have not been applied; no sweep was requested");
            }
            long request = requestSweep(progress);
            if (!wait) {
                return Json.response(HttpStatus.ACCEPTED, Answers.Sweep.REQUESTED);
            }
            SweepOutcome outcome =
                    waitFor(call, progress.sweepAnswering(request, SWEEP_PATIENCE), "the sweep has not ended yet");
            if (outcome.isFailure()) {
                boolean refused = outcome.result() == SweepOutcome.Result.REFUSED;
                throw new Problem(
                        refused ? HttpStatus.CONFLICT : HttpStatus.INTERNAL_SERVER_ERROR,
                        (refused ? "the fit was refused: " : "the sweep failed: ") + outcome.detail() + "; version "
                                + outcome.version() + " is still served");
            }
            return Answers.Sweep.of(outcome);
        });
    }

    private static long requestSweep(Progress progress) throws InterruptedException {
        try {
            return progress.requestSweep().get(KAFKA_PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException e) {
            throw Problem.unavailable("Kafka has not acknowledged the request for a sweep");
        }
    }

    private <T> T waitFor(Call call, CompletableFuture<T> step, String otherwise) throws InterruptedException {
        try {
            return call.awaitPatiently(step, backend::isStopping);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof Progress.PausedException
                    ? new Problem(HttpStatus.CONFLICT, "sweeps have been paused; this one starts once they are resumed")
                    : new Problem(HttpStatus.GATEWAY_TIMEOUT, otherwise);
        }
    }

    @Get("/v1/model")
    @Endpoint(
            needs = Access.READ,
            summary =
                    "The served version: its coefficients, variances and convergence, and its lists' weights and quality",
            answer = Answers.Model.class)
    CompletableFuture<HttpResponse<byte[]>> model(Call call) {
        return workers.run(call, () -> describe(backend.serving().served()));
    }

    private static Answers.Model describe(Publication version) {
        Parameters parameters = version.model().parameters();
        FitReport report = version.model().report();
        int rank = parameters.spec().rank();
        Map<String, Answers.Estimate> coefficients = new LinkedHashMap<>();
        parameters.coefficients().forEach((name, value) -> coefficients.put(name, new Answers.Estimate(value)));
        double[][] user = Answers.square(parameters.userPrior().covariance());
        double[][] item = Answers.square(parameters.itemPrior().covariance());
        return new Answers.Model(
                version.number(),
                version.createdAt(),
                parameters.spec().kind().toString(),
                rank,
                parameters.tuning().rankChosen(),
                parameters.ratings().scale(),
                parameters.ratings().count(),
                parameters.ratings().users(),
                parameters.ratings().items(),
                coefficients,
                new Answers.Variances(
                        user.length > rank ? user[rank][rank] : 0,
                        item.length > rank ? item[rank][rank] : 0,
                        parameters.noise()),
                user,
                item,
                parameters.recencyWeight(),
                Answers.Drifts.of(parameters.tuning().drift()),
                report.objective(),
                report.converged(),
                report.warm(),
                report.notes(),
                version.hasChoices() ? ListModel.of(version.choices().model()) : null);
    }

    @Get("/v1/status")
    @Endpoint(
            needs = Access.READ,
            summary = "Counts, lag, live accuracy and sweeps, for the whole cluster",
            answer = Answers.Status.class)
    CompletableFuture<HttpResponse<byte[]>> status(Call call) {
        return workers.monitor(call, () -> {
            Node node = backend.serving();
            ClusterStatus status = node.progress().status().join();
            ClusterStatus.Sweeps sweeps = status.sweeps();
            return new Answers.Status(
                    status.ratings(),
                    status.interactions(),
                    status.users(),
                    status.items(),
                    status.rejected(),
                    status.lag(),
                    status.modelVersion(),
                    status.restoredFrom(),
                    status.applied(),
                    status.delayed(),
                    status.changesSinceVersion(),
                    status.republishedVersion(),
                    status.rmse(),
                    status.coverage(),
                    status.liveLists(),
                    status.mergedIds(),
                    new Answers.Sweeps(
                            sweeps.state().name().toLowerCase(Locale.ROOT),
                            sweeps.objective(),
                            sweeps.last() == null ? null : Answers.Sweep.of(sweeps.last()),
                            sweeps.published(),
                            sweeps.refused(),
                            sweeps.restarted(),
                            sweeps.paused()),
                    node.partitions(),
                    backend.isReady(),
                    status.expired(),
                    status.rejections(),
                    status.problems());
        });
    }

    @Get("/prometheus")
    @Endpoint(needs = Access.READ, summary = "Metrics in Prometheus's text format")
    CompletableFuture<HttpResponse<byte[]>> prometheus(Call call) {
        return workers.monitor(
                call,
                () -> HttpResponse.ok(metrics.scrape().getBytes(UTF_8))
                        .contentType("text/plain; version=0.0.4; charset=utf-8"));
    }

    @Get("/health/liveness")
    @Endpoint(
            needs = Access.NONE,
            summary = "UP unless the instance has failed for good",
            answer = Answers.Health.class)
    HttpResponse<byte[]> liveness() {
        return health(backend.isLive(), null);
    }

    @Get("/health/readiness")
    @Endpoint(needs = Access.NONE, summary = "UP once the state and a model are loaded", answer = Answers.Health.class)
    HttpResponse<byte[]> readiness() {
        boolean ready = backend.isReady();
        List<String> problems = ready ? List.of() : backend.topicProblems();
        return health(ready, problems.isEmpty() ? null : problems);
    }

    private static HttpResponse<byte[]> health(boolean up, @Nullable List<String> problems) {
        return Json.response(
                up ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE, new Answers.Health(up ? "UP" : "DOWN", problems));
    }
}
