package io.factorstream.bench;

import io.factorstream.dataset.Datasets;
import io.factorstream.dataset.ReadOptions;
import io.factorstream.model.Interaction;
import io.factorstream.simulation.Simulation;
import io.factorstream.wire.Event;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Users are asked for as unevenly as they have events. */
@Command(
        name = "http-lists",
        description = "Users' top ten over HTTP, on a file of events or a million simulated items.")
final class HttpListsBenchmark extends Benchmark {
    private static final int REQUESTS = 100_000;

    @Mixin
    private final DataOptions data = new DataOptions(2_000_000, 50_000, 1_000_000);

    @Mixin
    private final ServeOptions serve = new ServeOptions("4g");

    @Option(names = "--events", paramLabel = "FILE", description = "Events, in place of the simulation.")
    private @Nullable Path file;

    @Option(names = "--connections", description = "Keep-alive connections, each with one request in flight.")
    private int connections = 4;

    @Option(names = "--seconds", description = "Of load that is counted, after twice as many that are not.")
    private double seconds = 15;

    @Override
    void run(Sandbox sandbox) throws Exception {
        try (Broker broker = new Broker(sandbox)) {
            // Searches for the users' topic would take the processor from the requests for minutes.
            Service service = new Service(sandbox, broker, "service", serve, "--republish-rate=1");
            List<Interaction> events = file == null
                    ? simulate(service)
                    : Datasets.read(file, null, null, new ReadOptions()).interactions();
            service.side.send(events.stream().map(Event.Interact::new));
            service.side.awaitCommitted(broker.ends(Service.TOPICS.events()), 200);
            service.sweep();
            HttpLoad load = new HttpLoad(
                    service.url.getPort(),
                    new Random(data.seed)
                            .ints(REQUESTS, 0, events.size())
                            .mapToObj(row -> "/v1/users/"
                                    + Service.inPath(events.get(row).userId()) + "/recommendations")
                            .toList());
            load.run(connections, 2 * seconds);
            Samples millis = new Samples();
            Report.figure("lists", load.run(connections, seconds, millis::add), "a second");
            Report.figure("a list", millis, "ms");
            Report.figure("a list at p99", millis.percentile(99), "ms");
        }
    }

    private List<Interaction> simulate(Service service) throws Exception {
        Simulation simulation = data.simulation();
        service.describeItems(simulation, data.items);
        return simulation.ratings(data.ratings).stream()
                .map(Simulation::asEvent)
                .toList();
    }
}
