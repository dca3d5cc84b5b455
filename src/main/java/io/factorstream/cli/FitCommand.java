package io.factorstream.cli;

import io.factorstream.cli.options.OfflineOptions;
import io.factorstream.cli.output.FitOutput;
import io.factorstream.cli.output.JsonResult;
import io.factorstream.dataset.CsvOutput;
import io.factorstream.dataset.Dataset;
import io.factorstream.inference.OfflineModel;
import io.factorstream.model.covariates.Source;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "fit", description = "Fit a model to a ratings file and print its summary. Needs no broker.")
final class FitCommand implements Runnable {
    @Option(names = "--ratings", paramLabel = "FILE", required = true, description = "The ratings.")
    @SuppressWarnings("NullAway.Init")
    private Path ratings;

    @Option(
            names = "--loadings",
            paramLabel = "OUT",
            description = "Write each item's loadings, intercept and slopes as CSV.")
    private @Nullable Path loadings;

    @Option(
            names = "--posteriors",
            paramLabel = "OUT",
            description = "Write each user's factors, intercept and slopes as CSV.")
    private @Nullable Path posteriors;

    @Mixin
    private OfflineOptions options = new OfflineOptions();

    @Override
    public void run() {
        options.spec();
        options.checkOutput("--loadings", loadings, ratings, posteriors);
        options.checkOutput("--posteriors", posteriors, ratings);
        Dataset data = options.read(ratings, options.readOptions().ratingsOnly());
        OfflineModel model = options.fit(data.ratings().sortByUser(), data);
        if (loadings != null) {
            write(loadings, "item", model.export(Source.ITEM));
        }
        if (posteriors != null) {
            write(posteriors, "user", model.export(Source.USER));
        }
        FitOutput output = new FitOutput(model);
        if (options.json) {
            JsonResult.print(output.addTo(options.describeModel()), options.out());
        } else {
            output.print(options.modelLine(), options.out());
        }
    }

    private static void write(Path file, String idColumn, OfflineModel.Export export) {
        List<String> header = Stream.concat(Stream.of(idColumn, "ratings"), export.columns().stream())
                .toList();
        try (CsvOutput csv = CsvOutput.create(file, header)) {
            export.rows()
                    .forEachOrdered(row -> csv.row(Stream.concat(
                                    Stream.of(row.id(), row.ratings()),
                                    Arrays.stream(row.values()).boxed())
                            .toArray()));
        }
    }
}
