package io.factorstream.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Option;

/** Runs a kernel under JMH, in a forked JVM. */
final class JmhOptions {
    @Option(names = "--rounds", description = "Timed iterations of each kernel.")
    private int rounds = 5;

    @Option(names = "--warm-up", description = "Iterations of each kernel that are not counted.")
    private int warmUp = 3;

    @Option(names = "--millis", description = "The length of an iteration.")
    private int millis = 1000;

    @Option(names = "--jvm-flag", description = "A flag for the forked JVM.")
    private List<String> jvmFlags = new ArrayList<>();

    /** The scores of the iterations, dealt out in turn to the {@code sides} that the method goes round. */
    List<Samples> run(Class<?> kernel, String method, Map<String, Integer> parameters, int sides, TimeUnit unit)
            throws RunnerException {
        List<String> flags = new ArrayList<>(List.of(Jvm.VECTOR_MODULE, "-Xmx4g"));
        flags.addAll(jvmFlags);
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(Pattern.quote(kernel.getName() + "." + method) + "$")
                .mode(Mode.AverageTime)
                .timeUnit(unit)
                .forks(1)
                .jvmArgs(flags.toArray(String[]::new))
                .warmupIterations(warmUp * sides)
                .warmupTime(TimeValue.milliseconds(millis))
                .measurementIterations(rounds * sides)
                .measurementTime(TimeValue.milliseconds(millis))
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
        parameters.forEach((name, value) -> options.param(name, value.toString()));
        List<Samples> scores = Stream.generate(Samples::new).limit(sides).toList();
        int turn = 0;
        for (IterationResult iteration :
                new Runner(options.build()).runSingle().getAggregatedResult().getIterationResults()) {
            scores.get(turn++ % sides).add(iteration.getPrimaryResult().getScore());
        }
        return scores;
    }
}
