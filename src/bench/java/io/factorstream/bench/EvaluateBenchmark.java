package io.factorstream.bench;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Whole processes of the runnable jar. One that only prints its version shows how much of the time is start-up. */
@Command(name = "evaluate", description = "The time of evaluate on MovieLens 100K, split 1, with attributes.")
final class EvaluateBenchmark extends Benchmark {
    @Option(names = "--movielens", description = "The folder that holds u1.base, u1.test, u.user and u.item.")
    private Path folder = Path.of(System.getenv().getOrDefault("FACTORSTREAM_DATA", "."), "ml-100k");

    @Option(names = "--rounds", description = "Timed runs.")
    private int rounds = 5;

    @Option(names = "--jvm-flag", description = "A flag for the JVM that is timed.")
    private List<String> jvmFlags = new ArrayList<>();

    @Override
    void run(Sandbox sandbox) throws IOException, InterruptedException {
        List<String> evaluate = List.of(
                "evaluate",
                "--train=" + folder.resolve("u1.base"),
                "--test=" + folder.resolve("u1.test"),
                "--users=" + folder.resolve("u.user"),
                "--items=" + folder.resolve("u.item"));
        // The first run fills the file cache, and shows the accuracy that the time buys.
        launch(sandbox, evaluate, new Samples()).forEach(System.out::println);
        Samples whole = new Samples();
        Samples startUp = new Samples();
        for (int round = 0; round < rounds; round++) {
            launch(sandbox, evaluate, whole);
            launch(sandbox, List.of("--version"), startUp);
        }
        Report.figure("evaluate", whole, "s");
        Report.figure("--version", startUp, "s");
    }

    @CanIgnoreReturnValue
    private List<String> launch(Sandbox sandbox, List<String> arguments, Samples seconds)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(jvmFlags);
        command.addAll(
                List.of("-jar", Sandbox.TARGET.resolve("factorstream.jar").toString()));
        command.addAll(arguments);
        long start = System.nanoTime();
        List<String> output = sandbox.start("factorstream", command).awaitEnd();
        seconds.add(Report.secondsSince(start));
        return output;
    }
}
