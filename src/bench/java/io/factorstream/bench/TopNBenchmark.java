package io.factorstream.bench;

import io.factorstream.bench.jmh.TopNKernel;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs {@link TopNKernel}. */
@Command(name = "topn", description = "The exact top 10 of a catalogue, beside one plain pass over the same floats.")
final class TopNBenchmark extends Benchmark {
    @Mixin
    private final JmhOptions jmh = new JmhOptions();

    @Option(names = "--items", description = "The size of the catalogue.")
    private int items = 1_000_000;

    @Option(names = "--rank", description = "The model's rank.")
    private int rank = 50;

    @Override
    void run(Sandbox sandbox) throws RunnerException {
        TopNKernel.Scan[] scans = TopNKernel.Scan.values();
        List<Samples> millis = jmh.run(
                TopNKernel.class, "scan", Map.of("items", items, "rank", rank), scans.length, TimeUnit.MILLISECONDS);
        for (int top = 0; top < scans.length; top += 2) {
            Report.figure(scans[top] + ": top 10", millis.get(top), "ms");
            Report.figure(scans[top] + ": plain pass", millis.get(top + 1), "ms");
            Report.atMost(
                    scans[top] + ": top 10 / plain pass",
                    millis.get(top).median() / millis.get(top + 1).median(),
                    1.5);
        }
    }
}
