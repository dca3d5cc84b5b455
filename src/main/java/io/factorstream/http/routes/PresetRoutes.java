package io.factorstream.http.routes;

import io.factorstream.http.instance.Workers;
import io.factorstream.http.request.Call;
import io.factorstream.http.request.Endpoint;
import io.factorstream.http.request.Presets;
import io.factorstream.http.settings.Access;
import io.micronaut.http.HttpResponse;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Consumes;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.http.annotation.Produces;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Shows the presets that lists may name. */
@Controller("/v1/presets")
@Consumes(MediaType.ALL)
@Produces(MediaType.ALL)
final class PresetRoutes {
    private final Workers workers;
    private final Presets presets;

    /** By name, each preset's parameters. */
    record PresetList(Map<String, Object> presets) {}

    PresetRoutes(Workers workers, Presets presets) {
        this.workers = workers;
        this.presets = presets;
    }

    @Get
    @Endpoint(needs = Access.READ, summary = "The named sets of parameters for lists", answer = PresetList.class)
    CompletableFuture<HttpResponse<byte[]>> presets(Call call) {
        return workers.run(call, () -> new PresetList(new LinkedHashMap<>(presets.all())));
    }
}
