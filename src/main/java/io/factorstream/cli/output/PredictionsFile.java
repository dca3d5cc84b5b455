package io.factorstream.cli.output;

import io.factorstream.dataset.CsvOutput;
import io.factorstream.model.Rating;
import io.factorstream.model.posterior.Forecast;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.values.ValueSet;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The CSV of {@code evaluate --predictions}. */
public final class PredictionsFile implements AutoCloseable {
    private final CsvOutput csv;
    private final ValueSet values;

    /** Each of the values gets a column for its probability. */
    public PredictionsFile(Path file, ValueSet values) {
        List<String> header = new ArrayList<>(List.of("user", "item", "rating", "mean", "stddev"));
        values.labels().forEach(label -> header.add("p_" + label));
        this.csv = CsvOutput.create(file, header);
        this.values = values;
    }

    public void add(Rating rating, Forecast forecast) {
        Prediction prediction = forecast.prediction();
        List<Object> cells = new ArrayList<>(
                List.of(rating.userId(), rating.itemId(), rating.value(), prediction.mean(), prediction.stddev()));
        for (int n = 0; n < values.size(); n++) {
            cells.add(Objects.requireNonNull(forecast.probabilities()).chances()[n]);
        }
        csv.row(cells.toArray());
    }

    @Override
    public void close() {
        csv.close();
    }
}
