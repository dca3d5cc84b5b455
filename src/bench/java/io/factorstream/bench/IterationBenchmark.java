package io.factorstream.bench;

import io.factorstream.cli.ServeFlags;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.fit.BatchFit;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Offline fits take turns with stretches of one long sweep, which is frozen meanwhile. */
@Command(name = "iteration", description = "An iteration of the service's sweep, beside an offline one.")
final class IterationBenchmark extends Benchmark {
    private static final int ENDLESS = 10_000;

    @Mixin
    private final DataOptions data = new DataOptions(10_000_000);

    @Mixin
    private final ServeOptions serve = new ServeOptions("1g");

    @Option(names = "--iterations", description = "Iterations that are timed in each turn.")
    private int iterations = 6;

    @Option(names = "--rounds", description = "Turns for each side.")
    private int rounds = 5;

    @Option(
            names = "--warm-up",
            description = "The sweep's iterations before the turns. The first half are timed apart.")
    private int warmUp = 32;

    @Override
    void run(Sandbox sandbox) throws Exception {
        History.copyInto(sandbox, data, serve);
        RatingTable ratings = data.simulation().ratings(data.ratings);
        try (Broker broker = new Broker(sandbox)) {
            ModelSpec spec = new ServeFlags(
                            serve.flags(broker, sandbox.path(History.SERVICE)).toArray(String[]::new))
                    .node()
                    .spec()
                    .withStopping(TimedFit.WARM_UP_ITERATIONS + iterations, 0);
            BatchFit fit = new BatchFit(spec, RatingScale.FIVE_STARS);
            Supplier<Samples> offline = () -> TimedFit.of(fit, ratings).iterations();
            Report.note("offline warm-up: %.2f s", offline.get().median());
            compare("rows handed over in memory", refitting(sandbox, broker, serve), offline);
            compare("rows through Kafka", refitting(sandbox, broker, serve.throughKafka()), offline);
        }
    }

    /** A service that starts with another seed fits its model again. */
    private static Service refitting(Sandbox sandbox, Broker broker, ServeOptions options) throws Exception {
        return new Service(
                sandbox, broker, History.SERVICE, options, "--seed=2", "--max-iterations=" + ENDLESS, "--tolerance=0");
    }

    private void compare(String path, Service service, Supplier<Samples> offlineTurn) throws Exception {
        Samples seconds = new Samples();
        Samples megabytes = new Samples();
        Samples offline = new Samples();
        double afterStart;
        try (Jvm jvm = service.jvm) {
            WatchedSweep sweep = new WatchedSweep(service);
            sweep.reach(TimedFit.WARM_UP_ITERATIONS - 1);
            afterStart = sweep.next(Math.max(1, warmUp / 2)).seconds();
            sweep.reach(warmUp);
            for (int round = 0; round < rounds; round++) {
                WatchedSweep.Cost cost = sweep.next(iterations);
                seconds.add(cost.seconds());
                megabytes.add(cost.bytes() / 1e6);
                jvm.suspend();
                double beside = offlineTurn.get().median();
                jvm.resume();
                offline.add(beside);
                Report.note("%s: %.2f s, offline %.2f s", path, cost.seconds(), beside);
            }
        }
        Report.figure(path + ": iteration", seconds, "s");
        Report.figure(path + ": offline iteration", offline, "s");
        Report.atMost(path + ": distributed / offline", seconds.median() / offline.median(), 2);
        Report.figure(path + ": sent per iteration", megabytes.median(), "MB");
        Report.figure(path + ": iteration just after a start", afterStart, "s");
    }
}
