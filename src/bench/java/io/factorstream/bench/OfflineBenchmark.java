package io.factorstream.bench;

import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.fit.BatchFit;
import io.factorstream.model.fit.EmCoordinator;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Neither side gets attributes, which ALS cannot use, and both clip their predictions to the scale. */
@Command(name = "offline", description = "An offline EM iteration, beside an iteration of Spark MLlib's ALS.")
final class OfflineBenchmark extends Benchmark {
    private static final List<String> OPENED_FOR_SPARK = List.of(
            "java.lang",
            "java.lang.invoke",
            "java.lang.reflect",
            "java.io",
            "java.net",
            "java.nio",
            "java.util",
            "java.util.concurrent",
            "java.util.concurrent.atomic",
            "jdk.internal.ref",
            "sun.nio.ch",
            "sun.nio.cs");

    @Mixin
    private final DataOptions data = new DataOptions(10_000_000);

    @Option(names = "--ranks", split = ",", description = "The ranks to compare at.")
    private int[] ranks = {10, 32};

    @Option(names = "--iterations", description = "Iterations of ALS, and of EM where it does not run to convergence.")
    private int iterations = 10;

    @Option(names = "--converge-up-to", description = "Up to this rank EM runs to convergence, cold and then warm.")
    private int convergeUpTo = 10;

    @Option(names = "--als-lambda", description = "ALS's regularisation; of several, the best on validation ratings.")
    private String lambdas = "0.04";

    @Option(names = "--als-blocks", description = "ALS's blocks of users and of items.")
    private int blocks = 2;

    @Option(names = "--rounds", description = "Fits by each side at each rank.")
    private int rounds = 2;

    @Option(names = "--alone", description = "Leave Spark out.")
    private boolean alone;

    @Override
    void run(Sandbox sandbox) throws Exception {
        int grown = data.ratings + data.ratings / 20;
        int held = Math.max(1, data.ratings / 100);
        RatingTable all = data.simulation().ratings(grown + 2 * held);
        RatingTable training = RatingTable.of(all.subList(0, data.ratings));
        List<Rating> test = all.subList(grown, grown + held);
        if (!alone) {
            write(training, sandbox.path("training"));
            write(test, sandbox.path("test"));
            write(all.subList(grown + held, all.size()), sandbox.path("validation"));
        }
        Report.note("simulated %,d ratings", all.size());
        for (int rank : ranks) {
            compare(sandbox, rank, training, test, all.subList(0, grown));
        }
    }

    private void compare(Sandbox sandbox, int rank, RatingTable training, List<Rating> test, List<Rating> grown)
            throws IOException, InterruptedException {
        String at = "rank " + rank + ": ";
        ModelSpec usual = ModelSpec.of(ModelKind.HIERARCHICAL).withRank(rank);
        ModelSpec spec = rank <= convergeUpTo ? usual : usual.withStopping(iterations, 0);
        Samples ours = new Samples();
        Samples theirs = new Samples();
        for (int round = 0; round < rounds; round++) {
            TimedFit cold = TimedFit.of(new BatchFit(spec, RatingScale.FIVE_STARS), training);
            ours.addAll(cold.iterations());
            double rmse = cold.rmse(training, test);
            Report.line(at + "cold fit", cold.summary());
            Report.figure(at + "EM iteration in that fit", cold.iterations(), "s");
            Report.figure(at + "held-out RMSE, EM", rmse, "");
            if (!alone) {
                double peerRmse = runAls(sandbox, rank, theirs);
                Report.atMost(at + "held-out RMSE, EM / ALS", rmse / peerRmse, 1);
            }
            if (rank <= convergeUpTo) {
                BatchFit after =
                        new BatchFit(spec, RatingScale.FIVE_STARS).after(cold.version(), EmCoordinator.Start.WARM);
                TimedFit warm = TimedFit.of(after, RatingTable.of(grown));
                Report.line(at + "warm fit, 5% more ratings", warm.summary());
            }
        }
        if (!alone) {
            Report.figure(at + "EM iteration", ours, "s");
            Report.figure(at + "ALS iteration", theirs, "s");
            Report.atLeast(at + "ALS iteration / EM iteration", theirs.median() / ours.median(), 5);
        }
    }

    /** Adds the times of the iterations to {@code seconds}, and returns the held-out RMSE. */
    private double runAls(Sandbox sandbox, int rank, Samples seconds) throws IOException, InterruptedException {
        Path built = Sandbox.TARGET.resolve("bench-spark");
        List<String> command = new ArrayList<>(List.of("-Xmx6g"));
        OPENED_FOR_SPARK.forEach(name -> command.add("--add-opens=java.base/" + name + "=ALL-UNNAMED"));
        command.addAll(List.of(
                "-cp",
                built.resolve("classes")
                        + File.pathSeparator
                        + Files.readString(built.resolve("classpath")).strip(),
                "io.factorstream.bench.spark.SparkAls",
                sandbox.path("").toString(),
                "" + rank,
                "" + iterations,
                "" + blocks,
                lambdas));
        Jvm spark = sandbox.start("spark", command);
        double best = Double.POSITIVE_INFINITY;
        double rmse = Double.NaN;
        for (int fit = lambdas.split(",", -1).length; fit > 0; fit--) {
            double[] result = Arrays.stream(spark.await("fit ").split(" ", -1))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            Report.note("ALS with lambda %s: validation RMSE %.4f", result[0], result[1]);
            if (result[1] < best) {
                best = result[1];
                rmse = result[2];
            }
            Arrays.stream(result).skip(3 + TimedFit.WARM_UP_ITERATIONS).forEach(seconds::add);
        }
        spark.awaitEnd();
        Report.figure("rank " + rank + ": held-out RMSE, ALS", rmse, "");
        return rmse;
    }

    private static void write(List<Rating> ratings, Path file) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Math.multiplyExact(3 * Integer.BYTES, ratings.size()));
        for (Rating rating : ratings) {
            bytes.putInt(Integer.parseInt(rating.userId()))
                    .putInt(Integer.parseInt(rating.itemId()))
                    .putInt((int) rating.value());
        }
        Files.write(file, bytes.array());
    }
}
