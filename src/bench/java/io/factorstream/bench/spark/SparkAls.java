package io.factorstream.bench.spark;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.mllib.recommendation.ALS;
import org.apache.spark.mllib.recommendation.MatrixFactorizationModel;
import org.apache.spark.mllib.recommendation.Rating;
import org.apache.spark.rdd.RDD;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageCompleted;
import org.apache.spark.scheduler.StageInfo;
import scala.Tuple2;

/**
 * Fits ALS to centred ratings, since it has no intercepts. For each regularisation it prints "fit", that value, the
 * validation and test RMSE, and the seconds of each iteration. Only {@code src/bench/spark/pom.xml} compiles it.
 */
public final class SparkAls {
    private static final int CORES = 2;

    private SparkAls() {}

    /** The arguments are the folder of the three files, the rank, iterations, blocks, and the regularisations. */
    public static void main(String[] args) throws IOException, TimeoutException {
        String folder = args[0];
        int iterations = Integer.parseInt(args[2]);
        SparkConf settings = new SparkConf()
                .setMaster("local[" + CORES + "]")
                .setAppName("als")
                .set("spark.driver.host", "127.0.0.1")
                .set("spark.driver.bindAddress", "127.0.0.1")
                .set("spark.ui.enabled", "false")
                .set("spark.local.dir", folder)
                .set("spark.log.level", "WARN");
        int[] training = read(folder, "training");
        double mean = IntStream.range(0, training.length / 3)
                .map(row -> training[3 * row + 2])
                .average()
                .orElseThrow();
        try (JavaSparkContext spark = new JavaSparkContext(settings)) {
            JavaRDD<Rating> ratings = spark.parallelize(
                            IntStream.range(0, CORES).boxed().toList(), CORES)
                    .flatMap(part -> centred(read(folder, "training"), part, mean));
            for (String lambda : args[4].split(",", -1)) {
                Stages stages = new Stages();
                spark.sc().addSparkListener(stages);
                MatrixFactorizationModel model = new ALS()
                        .setRank(Integer.parseInt(args[1]))
                        .setIterations(iterations)
                        .setBlocks(Integer.parseInt(args[3]))
                        .setLambda(Double.parseDouble(lambda))
                        .setSeed(1)
                        .run(ratings);
                Map<Object, double[]> users = collect(model.userFeatures());
                Map<Object, double[]> items = collect(model.productFeatures());
                spark.sc().listenerBus().waitUntilEmpty();
                spark.sc().removeSparkListener(stages);
                System.out.println("fit " + lambda
                        + " " + rmse(read(folder, "validation"), users, items, mean)
                        + " " + rmse(read(folder, "test"), users, items, mean)
                        + stages.iterationSeconds(iterations));
            }
        }
    }

    /** Rows of user, item and stars. */
    private static int[] read(String folder, String name) throws IOException {
        IntBuffer numbers =
                ByteBuffer.wrap(Files.readAllBytes(Path.of(folder, name))).asIntBuffer();
        int[] rows = new int[numbers.remaining()];
        numbers.get(rows);
        return rows;
    }

    private static Iterator<Rating> centred(int[] rows, int part, double mean) {
        return IntStream.iterate(3 * part, at -> at < rows.length, at -> at + 3 * CORES)
                .mapToObj(at -> new Rating(rows[at], rows[at + 1], rows[at + 2] - mean))
                .iterator();
    }

    private static Map<Object, double[]> collect(RDD<Tuple2<Object, double[]>> factors) {
        return factors.toJavaRDD().collect().stream().collect(Collectors.toMap(Tuple2::_1, Tuple2::_2));
    }

    private static double rmse(int[] rows, Map<Object, double[]> users, Map<Object, double[]> items, double mean) {
        double squares = 0;
        for (int at = 0; at < rows.length; at += 3) {
            double[] user = users.get(rows[at]);
            double[] item = items.get(rows[at + 1]);
            double predicted = mean;
            for (int c = 0; user != null && item != null && c < user.length; c++) {
                predicted += user[c] * item[c];
            }
            squares += Math.pow(rows[at + 2] - Math.max(1, Math.min(5, predicted)), 2);
        }
        return Math.sqrt(3 * squares / rows.length);
    }

    /** Each half of an iteration is one stage, which solves one side and ships it; they all bear the same name. */
    private static final class Stages extends SparkListener {
        private final Map<String, List<Long>> endsByName = new HashMap<>();

        @Override
        public synchronized void onStageCompleted(SparkListenerStageCompleted event) {
            StageInfo stage = event.stageInfo();
            endsByName.computeIfAbsent(stage.name(), name -> new ArrayList<>()).add((Long)
                    stage.completionTime().get());
        }

        /** The first of the stages only ships the starting values, so one iteration fewer can be timed. */
        synchronized String iterationSeconds(int iterations) {
            List<Long> ends = endsByName.values().stream()
                    .filter(times -> times.size() == 2 * iterations)
                    .findAny()
                    .orElseThrow(() -> new IllegalStateException("no stage ran twice an iteration: " + endsByName));
            return IntStream.range(1, iterations)
                    .mapToObj(n -> " " + (ends.get(2 * n) - ends.get(2 * n - 2)) / 1e3)
                    .collect(Collectors.joining());
        }
    }
}
