package io.factorstream.cli;

import io.factorstream.cli.feed.DemoFeed;
import io.factorstream.cli.feed.EventSender;
import io.factorstream.cli.feed.Upload;
import io.factorstream.cli.options.FileOptions;
import io.factorstream.cli.options.ServiceOptions;
import io.factorstream.cli.output.DemoPrinter;
import io.factorstream.cli.output.Logging;
import io.factorstream.client.PredictionClient;
import io.factorstream.dataset.ReadOptions;
import io.factorstream.model.RatingScale;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code factorstream demo}. */
@Command(
        name = "demo",
        description = {
            "Try it: a broker, the service, a stream of ratings, live predictions and the page.",
            "It takes serve's options. By default it keeps no data, avoids busy ports and sweeps every 30s."
        })
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
final class DemoCommand implements Callable<Integer> {
    private static final long POLL_MILLIS = 50;
    private static final long PRINT_MILLIS = 1000;
    private static final Duration PATIENCE = Duration.ofMinutes(10);
    private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(30);

    @Option(names = "--ratings", paramLabel = "FILE", description = "Replay this file in place of simulated ratings.")
    private @Nullable Path ratings;

    @Option(
            names = "--events",
            paramLabel = "FILE",
            description = "Replay this file of clicks, purchases or other events.")
    private @Nullable Path events;

    @Option(
            names = "--rate",
            paramLabel = "N",
            description = "Records a second after the first batch (20 simulated, or 500 from a file).")
    private @Nullable Double rate;

    @Mixin
    private final FileOptions files = new FileOptions();

    @Mixin
    private final ServiceOptions options = new ServiceOptions();

    @Spec
    private CommandSpec spec;

    private final CountDownLatch stopping = new CountDownLatch(1);
    private final CompletableFuture<Void> cleanedUp = new CompletableFuture<>();

    @Override
    public Integer call() throws IOException, InterruptedException, ExecutionException {
        FirstRun firstRun = new FirstRun(options, spec);
        DemoFeed feed = feed();
        options.defaultScale = feed.scale();
        if (!firstRun.isGiven("--sweep-interval")) {
            options.sweepInterval = SWEEP_INTERVAL;
        }
        keepOutOfADeployment(firstRun);
        firstRun.avoidBusyPorts();
        Path temporary = firstRun.isGiven("--data-dir") ? null : Files.createTempDirectory("factorstream-demo");
        if (temporary != null) {
            options.dataDir = temporary;
        }
        Runtime.getRuntime().addShutdownHook(new Thread(this::stopAndWait, "demo-shutdown"));
        try (Logging.Quiet quiet = new Logging.Quiet();
                Service service = new Service(options).start()) {
            spec.commandLine().getErr().println("The service has started. Fitting a first model takes a moment.");
            run(service, firstRun, feed);
        } finally {
            try {
                if (temporary != null) {
                    Utils.delete(temporary.toFile());
                }
            } finally {
                cleanedUp.complete(null);
            }
        }
        return ExitCode.OK;
    }

    /** The main thread stops the parts, in order. The JVM ends when this returns. */
    private void stopAndWait() {
        stopping.countDown();
        cleanedUp.completeOnTimeout(null, 1, TimeUnit.MINUTES).join();
    }

    private DemoFeed feed() {
        if (rate != null && !(rate > 0 && Double.isFinite(rate))) {
            throw new IllegalArgumentException("--rate must be a number of ratings a second above 0");
        }
        RatingScale scale = options.model.scale().orElse(null);
        if (ratings != null && events != null) {
            throw new IllegalArgumentException("the demo replays one file: give --ratings or --events");
        }
        Path file = events != null ? events : ratings;
        if (file != null) {
            ReadOptions reading =
                    Upload.checkedOptions(files, scale, spec.commandLine().getErr()::println);
            return DemoFeed.replaying(files.read(file, events != null ? reading.asEvents() : reading));
        }
        if (files.users != null || files.items != null) {
            throw new IllegalArgumentException(
                    "--users and --items name files of attributes, and need --ratings or --events");
        }
        if (scale != null && !(scale.contains(1) && scale.contains(5))) {
            throw new IllegalArgumentException("simulated ratings run from 1 to 5, outside --rating-scale " + scale);
        }
        return DemoFeed.simulated(options.model.spec().seed());
    }

    /** The brokers may come from a variable that was set for the real service, whose ratings must stay real. */
    private void keepOutOfADeployment(FirstRun firstRun) throws InterruptedException, ExecutionException {
        if (firstRun.topicsExist()) {
            throw new IllegalArgumentException("Kafka at " + options.kafka.bootstrapServers() + " already has "
                    + options.kafka.topics().ratings()
                    + ", and the demo would add its ratings to it: choose an unused --topic-prefix");
        }
    }

    /** A sweep gives way to arrivals, so the live feed waits for the first one. */
    private void run(Service service, FirstRun firstRun, DemoFeed feed) throws IOException, InterruptedException {
        BooleanSupplier fitted =
                service.inBackground("demo-batch", () -> firstRun.sendAndFit(service, feed::sendBatch));
        while (!fitted.getAsBoolean()) {
            if (isStopping(service, POLL_MILLIS)) {
                return;
            }
        }
        PrintWriter out = spec.commandLine().getOut();
        String servers = service.bootstrapServers();
        DemoPrinter printer = new DemoPrinter(out, feed.items(), feed.rated(), service.url());
        firstRun.welcome(service).printForDemo(out);
        out.println(
                feed.rated()
                        ? "Ctrl-C stops the demo. Live ratings are arriving; these are some users' best items, as rating ± standard deviation."
                        : "Ctrl-C stops the demo. Live events are arriving; these are some users' best items.");
        try (PredictionClient client = PredictionClient.builder(servers)
                .prefix(options.kafka.topics().prefix())
                .schemaRegistry(options.kafka.registry())
                .kafkaProperties(options.kafka.clientSettings(servers))
                .onUpdate(printer::offer)
                .build()) {
            service.inBackground("demo-feed", () -> sendLive(service, client, feed));
            while (!isStopping(service, PRINT_MILLIS)) {
                printer.printLatest();
            }
        }
    }

    private boolean isStopping(Service service, long waitMillis) throws IOException, InterruptedException {
        if (stopping.await(waitMillis, TimeUnit.MILLISECONDS)) {
            return true;
        }
        if (service.failure().isDone()) {
            throw new IOException(service.failure().join());
        }
        return false;
    }

    private void sendLive(Service service, PredictionClient client, DemoFeed feed)
            throws IOException, InterruptedException {
        PrintWriter err = spec.commandLine().getErr();
        try (EventSender sender = EventSender.connect(options.kafka, service.bootstrapServers(), err)) {
            // A listener hears nothing of what came before its client caught up.
            client.awaitCaughtUp(PATIENCE);
            sender.sendPaced(feed.live(), rate == null ? feed.rate() : rate, feed.liveCount(), false);
            err.println("The whole file has been sent. The page stays at " + service.url() + " until Ctrl-C.");
        } catch (TimeoutException e) {
            throw new IOException("the demo cannot read the prediction topics: " + e.getMessage(), e);
        }
    }
}
