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

/** Whole processes with default options, each through its own launcher, in turns with an earlier release's on the same files. */
@Command(name = "commands", description = "The time of fit and evaluate as whole processes, beside a release's.")
final class CommandsBenchmark extends Benchmark {
    private static final Path OWN = Sandbox.TARGET.resolve("..");
    /** What LIBMF reaches on the default simulation. */
    private static final double GOOD_ENOUGH = 0.660;

    private static final int FEWEST_ITERATIONS = 5;
    private static final int MOST_ITERATIONS = 30;

    @Mixin
    private final DataOptions data = new DataOptions(10_000_000);

    @Option(names = "--release", required = true, paramLabel = "DIR", description = "A checkout of the release.")
    private Path release = Path.of("");

    @Option(names = "--movielens", description = "The folder that holds MovieLens 1M as train.tsv.gz and test.tsv.gz.")
    private Path folder = Path.of(System.getenv().getOrDefault("FACTORSTREAM_DATA", "."), "ml-1m");

    @Option(names = "--rounds", description = "Timed runs of each side.")
    private int rounds = 1;

    private record Run(double seconds, double rmse) {}

    @Override
    void run(Sandbox sandbox) throws IOException, InterruptedException {
        // The launcher builds a missing jar, which must not be timed.
        sandbox.launch("release", List.of(launcher(release), "--version")).awaitEnd();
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
        double awkSeconds = status == 0 ? Report.secondsSince(start) : Double.NaN;
        Report.figure("reading and summing with awk", awkSeconds, "s");
        fitUntilGoodEnough(sandbox, ratings, awkSeconds);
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
            Run before = launch(sandbox, release, arguments);
            Run now = launch(sandbox, OWN, arguments);
            theirs.add(before.seconds());
            ours.add(now.seconds());
            if (round == 0 && !Double.isNaN(now.rmse())) {
                Report.figure(name + ", the release: RMSE", before.rmse(), "");
                Report.figure(name + ": RMSE", now.rmse(), "");
            }
        }
        Report.figure(name + ", the release", theirs, "s");
        Report.figure(name, ours, "s");
        Report.atLeast(name + ": the release's time / this one's", theirs.median() / ours.median(), target);
    }

    /** Allows one more iteration each time, and times the first command that is good enough. */
    private static void fitUntilGoodEnough(Sandbox sandbox, Path ratings, double awkSeconds)
            throws IOException, InterruptedException {
        for (int iterations = FEWEST_ITERATIONS; iterations <= MOST_ITERATIONS; iterations++) {
            Run run = launch(
                    sandbox,
                    OWN,
                    List.of(
                            "evaluate",
                            "--ratings=" + ratings,
                            "--test-fraction=0.01",
                            "--max-lists=0",
                            "--max-iterations=" + iterations));
            Report.note("%d iterations: RMSE %.4f in %.1f s", iterations, run.rmse(), run.seconds());
            if (run.rmse() <= GOOD_ENOUGH) {
                Report.figure(
                        "until the RMSE is " + GOOD_ENOUGH + ", in " + iterations + " iterations", run.seconds(), "s");
                Report.figure("that / awk's time", run.seconds() / awkSeconds, "");
                return;
            }
        }
        Report.line("until the RMSE is " + GOOD_ENOUGH, "not within " + MOST_ITERATIONS + " iterations");
    }

    private static Run launch(Sandbox sandbox, Path checkout, List<String> arguments)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(launcher(checkout)));
        command.addAll(arguments);
        command.add("--json");
        long start = System.nanoTime();
        List<String> output = sandbox.launch("factorstream", command).awaitEnd();
        double seconds = Report.secondsSince(start);
        JsonNode rmse = new ObjectMapper().readTree(String.join("\n", output)).path("rmse");
        return new Run(seconds, rmse.asDouble(Double.NaN));
    }

    private static String launcher(Path checkout) {
        return checkout.resolve("bin/factorstream").toString();
    }
}
