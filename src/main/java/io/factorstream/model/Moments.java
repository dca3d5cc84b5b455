package io.factorstream.model;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/** Count, mean, spread and range of numbers, mergeable without the cancellation that sums of squares suffer. */
final class Moments {
    long count;
    double mean;
    double squares;
    double min = Double.POSITIVE_INFINITY;
    double max = Double.NEGATIVE_INFINITY;

    void add(double value) {
        merge(1, value, 0, value, value);
    }

    void merge(Moments other) {
        if (other.count > 0) {
            merge(other.count, other.mean, other.squares, other.min, other.max);
        }
    }

    private void merge(long n, double otherMean, double otherSquares, double low, double high) {
        double gap = otherMean - mean;
        double share = (double) n / (count + n);
        squares += otherSquares + gap * gap * count * share;
        mean += gap * share;
        count += n;
        min = Math.min(min, low);
        max = Math.max(max, high);
    }

    void writeTo(DataOutput out) throws IOException {
        out.writeLong(count);
        for (double value : new double[] {mean, squares, min, max}) {
            out.writeDouble(value);
        }
    }

    void readFrom(DataInput in) throws IOException {
        count = in.readLong();
        mean = in.readDouble();
        squares = in.readDouble();
        min = in.readDouble();
        max = in.readDouble();
    }
}
