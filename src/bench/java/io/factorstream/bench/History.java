package io.factorstream.bench;

import io.factorstream.model.Rating;
import io.factorstream.model.RatingTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The folders of a broker and a service that hold the simulated ratings, swept and republished. Making them takes
 * minutes, so they are kept under {@code target}, and each run starts from a copy.
 */
final class History {
    static final String SERVICE = "service";

    private History() {}

    static void copyInto(Sandbox sandbox, DataOptions data, ServeOptions serve) throws Exception {
        Path kept = Sandbox.TARGET.resolve("bench-history").resolve(data.label() + "-" + serve.label());
        Path whole = kept.resolve("whole");
        if (!Files.exists(whole)) {
            make(kept, data, serve);
            Files.createFile(whole);
        }
        copyFolders(kept, sandbox.path(""));
    }

    private static void make(Path kept, DataOptions data, ServeOptions serve) throws Exception {
        Report.note("making %s, which later runs will use", kept);
        try (Sandbox scratch = new Sandbox()) {
            try (Broker broker = new Broker(scratch)) {
                Service service = new Service(scratch, broker, SERVICE, serve, "--republish-rate=1000000");
                RatingTable ratings = data.simulation().ratings(data.ratings);
                service.side.load(byUser(ratings, 0, ratings.size()));
                Report.note("loaded %,d ratings", ratings.size());
                service.sweep();
                service.awaitRepublished();
            }
            scratch.stopProcesses();
            Sandbox.delete(kept);
            copyFolders(scratch.path(""), kept);
        }
    }

    /** Some rows, user by user as in an export. A user is then written once, and not once for each rating. */
    static Stream<Rating> byUser(RatingTable ratings, int from, int to) {
        long[] order = IntStream.range(from, to)
                .mapToLong(row -> (long) ratings.user(row) << Integer.SIZE | row)
                .sorted()
                .toArray();
        return Arrays.stream(order).mapToObj(entry -> ratings.get((int) entry));
    }

    private static void copyFolders(Path from, Path to) throws IOException {
        Files.createDirectories(to);
        for (String folder : List.of(Broker.FOLDER, SERVICE)) {
            try (Stream<Path> files = Files.walk(from.resolve(folder))) {
                for (Path file : files.toList()) {
                    Files.copy(file, to.resolve(from.relativize(file)));
                }
            }
        }
    }
}
