package io.factorstream.bench;

import io.factorstream.bench.jmh.EStepKernel;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs {@link EStepKernel}. */
@Command(name = "estep", description = "The incremental E-step for one rating.")
final class EStepBenchmark extends Benchmark {
    @Mixin
    private final JmhOptions jmh = new JmhOptions();

    @Option(names = "--ranks", split = ",", description = "The ranks to measure at.")
    private int[] ranks = {10, 32};

    @Override
    void run(Sandbox sandbox) throws RunnerException {
        for (int rank : ranks) {
            for (String method : List.of("add", "addAndSolve")) {
                List<Samples> nanos = jmh.run(EStepKernel.class, method, Map.of("rank", rank), 1, TimeUnit.NANOSECONDS);
                Report.figure("rank " + rank + ": " + method, nanos.get(0), "ns");
            }
        }
    }
}
