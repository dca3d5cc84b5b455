package io.factorstream.http.routes;

import io.factorstream.http.instance.Backend;
import io.factorstream.http.instance.Workers;
import io.factorstream.http.lists.Audience;
import io.factorstream.http.lists.AudienceRequest;
import io.factorstream.http.peers.Peers;
import io.factorstream.http.peers.UserRouter;
import io.factorstream.http.request.Call;
import io.factorstream.http.request.Endpoint;
import io.factorstream.http.request.FieldGroup;
import io.factorstream.http.request.Problem;
import io.factorstream.http.settings.Access;
import io.factorstream.stream.Node;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Consumes;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.http.annotation.Produces;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;

/** The best users for an item, gathered from wherever each partition is. They reveal users' ids, so reading is not enough. */
@Controller("/v1/items/{itemId}/audience")
@Consumes(MediaType.ALL)
@Produces(MediaType.ALL)
final class AudienceRoutes {
    private static final int ATTEMPTS = 3;

    private final Backend backend;
    private final Workers workers;
    private final UserRouter router;

    /** Searches read whole stores, and leave the other cores to arrivals and lists. */
    private final Semaphore turns =
            new Semaphore(Math.max(1, Runtime.getRuntime().availableProcessors() / 2), true);

    AudienceRoutes(Backend backend, Workers workers, UserRouter router) {
        this.backend = backend;
        this.workers = workers;
        this.router = router;
    }

    @Get
    @Endpoint(
            needs = Access.WRITE,
            summary = "The users who are likeliest to take an item next",
            query = {FieldGroup.LIMIT, FieldGroup.AUDIENCE},
            answer = Audience.class)
    CompletableFuture<HttpResponse<byte[]>> audience(Call call) {
        return workers.run(call, () -> {
            Node node = backend.serving();
            List<Integer> partitions =
                    IntStream.range(0, node.partitions()).boxed().toList();
            for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
                AudienceRequest request = new AudienceRequest(call.inputs(), call.itemId(), node);
                List<Audience.Part> parts = workers.all(partitions, partition -> part(call, request, partition));
                if (parts.stream()
                                .map(part -> part.audience().modelVersion())
                                .distinct()
                                .count()
                        == 1) {
                    return request.join(parts);
                }
            }
            throw Problem.unavailable("the model's version changed during each search");
        });
    }

    /** For the instance that gathers the partitions' answers. */
    @Get("/{partition}")
    @Endpoint(
            needs = Access.WRITE,
            query = {FieldGroup.LIMIT, FieldGroup.AUDIENCE})
    CompletableFuture<HttpResponse<byte[]>> audienceIn(Call call) {
        return workers.run(call, () -> {
            Node node = backend.serving();
            return part(
                    call, new AudienceRequest(call.inputs(), call.itemId(), node), call.partition(node.partitions()));
        });
    }

    private Audience.Part part(Call call, AudienceRequest request, int partition) {
        String target = Call.pathOf("items", call.itemId()) + "/audience/" + partition + "?" + call.query();
        return router.read(
                call,
                new UserRouter.PartitionRead<>(
                        partition,
                        () -> request.search(partition, turns),
                        () -> new Peers.Question(target, new byte[0]),
                        reply -> reply.as(Audience.Part.class)));
    }
}
