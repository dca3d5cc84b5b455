package io.factorstream.cli;

import io.factorstream.cli.feed.StartRecord;
import io.factorstream.cli.options.Quantities;
import io.factorstream.cli.options.ServiceOptions;
import io.factorstream.stream.settings.NodeSettings;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs one instance of the service until it is told to stop. */
@Command(name = "serve", description = "Run the service. Without --bootstrap-servers it starts a broker of its own.")
final class ServeCommand implements Callable<Integer> {
    @Mixin
    private final ServiceOptions options = new ServiceOptions();

    @Option(
            names = "--dry-run",
            arity = "0..1",
            fallbackValue = "10",
            paramLabel = "N",
            description = "Print how the first N records (10) of each input topic would be read, and store nothing.")
    private @Nullable Integer dryRun;

    @Spec
    @SuppressWarnings("NullAway.Init") // Picocli sets it.
    private CommandSpec spec;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (dryRun != null) {
            int records = Quantities.within("--dry-run", dryRun, 1, 10_000);
            String servers = options.kafka.requireBootstrapServers();
            NodeSettings settings = options.nodeSettings(servers, "");
            options.kafka.checkReachable(servers);
            new DryRun(settings, spec.commandLine().getOut()).show(records);
            return 0;
        }
        new StartRecord(options.dataDir, options.kafka.topics())
                .scale()
                .ifPresent(scale -> options.defaultScale = scale);
        try (Service service = new Service(options).closeOnExit().start()) {
            if (service.awaitReady()) {
                spec.commandLine()
                        .getOut()
                        .println("Serving at " + service.url() + " with Kafka at " + service.bootstrapServers());
            }
            service.awaitEnd();
        }
        return 0;
    }
}
