package io.factorstream.bench;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code bin/benchmark}. */
@Command(
        name = "benchmark",
        description = "Measures FactorStream beside a peer or a limit. Run one at a time, on an idle machine.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true,
        scope = ScopeType.INHERIT,
        subcommands = {
            OfflineBenchmark.class,
            IterationBenchmark.class,
            IngestBenchmark.class,
            FreshnessBenchmark.class,
            BusySweepBenchmark.class,
            DormantBenchmark.class,
            ArrivalBenchmark.class,
            HttpBenchmark.class,
            HttpListsBenchmark.class,
            TopNBenchmark.class,
            ListsBenchmark.class,
            EventsBenchmark.class,
            ReplayBenchmark.class,
            EStepBenchmark.class,
            ScaleBenchmark.class,
            CatalogueBenchmark.class,
            EvaluateBenchmark.class,
            CommandsBenchmark.class
        })
public final class Benchmarks {
    private Benchmarks() {}

    public static void main(String[] args) {
        System.exit(new CommandLine(new Benchmarks()).execute(args));
    }
}
