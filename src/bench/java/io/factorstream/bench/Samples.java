package io.factorstream.bench;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.List;

/** Repeated measurements of one thing. */
final class Samples {
    private final DoubleArrayList values = new DoubleArrayList();

    static Samples pooled(List<Samples> parts) {
        Samples all = new Samples();
        parts.forEach(all::addAll);
        return all;
    }

    void add(double value) {
        values.add(value);
    }

    void addAll(Samples other) {
        values.addAll(other.values);
    }

    int size() {
        return values.size();
    }

    double median() {
        return percentile(50);
    }

    /** Interpolates between the two nearest values. */
    double percentile(double percent) {
        if (values.isEmpty()) {
            throw new IllegalStateException("nothing was measured: give the benchmark more rounds, time or data");
        }
        double[] sorted = values.doubleStream().sorted().toArray();
        double position = percent / 100 * (sorted.length - 1);
        int below = (int) position;
        return sorted[below] + (position - below) * (sorted[(int) Math.ceil(position)] - sorted[below]);
    }
}
