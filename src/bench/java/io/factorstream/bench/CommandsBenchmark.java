package io.factorstream.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Whole processes with default options, in turns with an earlier release's on the same files. */
@Command(name = "commands", description = "The time of fit and evaluate as whole processes, beside a release's.")
final class CommandsBenchmark extends Benchmark {
    @Mixin
    private final DataOptions data = new DataOptions(10_000_000);

    @Option(names = "--release", required = true, paramLabel = "JAR", description = "The release's runnable jar.")
    private Path release = Path.of("");

    @Option(names = "--movielens", description = "The folder that holds MovieLens 1M as train.tsv.gz and test.tsv.gz.")
    private Path folder = Path.of(System.getenv().getOrDefault("FACTORSTREAM_DATA", "."), "ml-1m");

    @Option(names = "--rounds", description = "Timed runs of each side.")
    private int rounds = 1;

    @Override
    void run(Sandbox sandbox) throws IOException, InterruptedException {
        Path ratings = sandbox.path("ratings.csv");
        try (PrintWriter out = new PrintWriter(Files.newBufferedWriter(ratings))) {
            out.println("user,item,rating,timestamp");
            data.simulation()
                    .forEachRating(
                            data.ratings,
                            rating -> out.println(rating.userId() + "," + rating.itemId() + "," + (int) rating.value()
                                    + "," + rating.timestamp()));
        }
        long start = System.nanoTime();
        int status = new ProcessBuilder("awk", "-F,", "{ sum += $3 } END { print sum }", ratings.toString())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start()
                .waitFor();
        Report.figure("reading and summing with awk", status == 0 ? Report.secondsSince(start) : Double.NaN, "s");
        compare(sandbox, "fit", 3.5, List.of("fit", "--ratings=" + ratings));
        compare(sandbox, "evaluate", 3, List.of("evaluate", "--ratings=" + ratings));
        if (Files.isDirectory(folder)) {
            compare(
                    sandbox,
                    "evaluate on MovieLens 1M",
                    2,
                    List.of(
                            "evaluate",
                            "--rank=10",
                            "--train=" + folder.resolve("train.tsv.gz"),
                            "--test=" + folder.resolve("test.tsv.gz")));
        }
    }

    private void compare(Sandbox sandbox, String name, double target, List<String> arguments)
            throws IOException, InterruptedException {
        Samples ours = new Samples();
        Samples theirs = new Samples();
        for (int round = 0; round < rounds; round++) {
            launch(sandbox, name + ", the release", release, arguments, theirs);
            launch(sandbox, name, Sandbox.TARGET.resolve("factorstream.jar"), arguments, ours);
        }
        Report.figure(name + ", the release", theirs, "s");
        Report.figure(name, ours, "s");
        Report.atLeast(name + ": the release's time / this one's", theirs.median() / ours.median(), target);
    }

    private static void launch(Sandbox sandbox, String name, Path jar, List<String> arguments, Samples seconds)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of("-jar", jar.toString()));
        command.addAll(arguments);
        command.add("--json");
        long start = System.nanoTime();
        List<String> output = sandbox.start("factorstream", command).awaitEnd();
        seconds.add(Report.secondsSince(start));
        JsonNode rmse = new ObjectMapper().readTree(String.join("\n", output)).path("rmse");
        if (rmse.isNumber() && seconds.size() == 1) {
            Report.figure(name + ": RMSE", rmse.asDouble(), "");
        }
    }
}
