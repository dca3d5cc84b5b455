package io.factorstream.cli.report;

import io.factorstream.evaluation.ValueScores;
import io.factorstream.model.posterior.Prediction;
import java.util.List;
import java.util.stream.IntStream;

/** How many ratings fall inside intervals of 10%, 20% and so on: calibration, where values have no probabilities. */
final class IntervalTally {
    /** In standard deviations. */
    private static final double[] HALF_WIDTHS = {
        0.1257, 0.2533, 0.3853, 0.5244, 0.6745, 0.8416, 1.0364, 1.2816, Prediction.Z_90
    };

    private final long[] inside = new long[HALF_WIDTHS.length];
    private long count;

    void add(double rating, Prediction prediction) {
        count++;
        for (int n = 0; n < inside.length; n++) {
            inside[n] += Math.abs(rating - prediction.unclippedMean()) <= HALF_WIDTHS[n] * prediction.stddev() ? 1 : 0;
        }
    }

    List<ValueScores.Bin> bins() {
        return IntStream.range(0, inside.length)
                .mapToObj(n -> {
                    double promised = (n + 1) / 10.0;
                    return new ValueScores.Bin(promised, promised, count, promised, inside[n] / (double) count);
                })
                .toList();
    }
}
