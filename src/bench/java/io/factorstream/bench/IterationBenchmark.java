package io.factorstream.bench;

import io.factorstream.cli.ServeFlags;
import io.factorstream.model.BatchFit;
import io.factorstream.model.ModelSpec;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Offline fits run before, between and after the service's two sweeps, never beside one. */
@Command(name = "iteration", description = "An iteration of the service's sweep, beside an offline one.")
final class IterationBenchmark extends Benchmark {
    @Mixin
    private final DataOptions data = new DataOptions(10_000_000);

    @Mixin
    private final ServeOptions serve = new ServeOptions("1g");

    @Option(names = "--iterations", description = "Iterations in each sweep; an offline fit has half as many.")
    private int iterations = 16;

    @Override
    void run(Sandbox sandbox) throws Exception {
        History.copyInto(sandbox, data, serve);
        RatingTable ratings = data.simulation().ratings(data.ratings);
        Map<String, WatchedSweep> sweeps = new LinkedHashMap<>();
        Samples offline = new Samples();
        try (Broker broker = new Broker(sandbox)) {
            ModelSpec spec = new ServeFlags(
                            serve.flags(broker, sandbox.path(History.SERVICE)).toArray(String[]::new))
                    .node()
                    .spec()
                    .withStopping(iterations / 2, 0);
            BatchFit fit = new BatchFit(spec, RatingScale.FIVE_STARS);
            offline.addAll(TimedFit.of(fit, ratings).iterations());
            sweeps.put("rows handed over in memory", refit(sandbox, broker, serve, 2));
            offline.addAll(TimedFit.of(fit, ratings).iterations());
            sweeps.put("rows through Kafka", refit(sandbox, broker, serve.throughKafka(), 3));
            offline.addAll(TimedFit.of(fit, ratings).iterations());
        }
        Report.figure("offline iteration", offline, "s");
        sweeps.forEach((path, sweep) -> {
            Report.figure(path + ": iteration", sweep.iterations(), "s");
            Report.figure(path + ": sent per iteration", sweep.bytesPerIteration() / 1e6, "MB");
            Report.atMost(path + ": distributed / offline", sweep.iterations().median() / offline.median(), 3);
        });
    }

    /** A service that starts with another seed fits its model again. */
    private WatchedSweep refit(Sandbox sandbox, Broker broker, ServeOptions options, int seed) throws Exception {
        Service service = new Service(
                sandbox,
                broker,
                History.SERVICE,
                options,
                "--seed=" + seed,
                "--max-iterations=" + iterations,
                "--tolerance=0");
        try {
            return WatchedSweep.of(service, iterations);
        } finally {
            service.jvm.close();
        }
    }
}
