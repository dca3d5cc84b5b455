package io.factorstream.model.values;

import io.factorstream.model.RatingScale;
import it.unimi.dsi.fastutil.doubles.Double2LongMap;
import it.unimi.dsi.fastutil.doubles.Double2LongOpenHashMap;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;

/** How often each value has been given, for as long as there are few. Merging gives the same in any order. */
public final class ValueTally {
    private final Double2LongMap counts = new Double2LongOpenHashMap();
    private boolean many;

    public void add(double value) {
        add(value, 1);
    }

    private void add(double value, long times) {
        if (!many) {
            // Adding zero turns a negative zero into the ordinary one.
            counts.put(value + 0.0, counts.get(value + 0.0) + times);
            many = counts.size() > ValueSet.MOST;
        }
    }

    public void merge(ValueTally other) {
        many |= other.many;
        other.counts.double2LongEntrySet().forEach(entry -> add(entry.getDoubleKey(), entry.getLongValue()));
    }

    /** The values that ratings on this scale can be expected to take; none if they take many. */
    public ValueSet values(RatingScale scale) {
        double[] seen = counts.keySet().doubleStream().sorted().toArray();
        return many
                ? ValueSet.NONE
                : ValueSet.infer(seen, counts.values().longStream().sum(), scale);
    }

    /** The model of these values that has learned nothing yet. */
    public ValueModel normalModel(RatingScale scale) {
        ValueSet set = values(scale);
        double total = (double) counts.values().longStream().sum() + set.size();
        return ValueModel.normal(
                set,
                Arrays.stream(set.toArray())
                        .map(value -> ((double) counts.get(value) + 1) / total)
                        .toArray());
    }

    public void writeTo(DataOutput out) throws IOException {
        out.writeBoolean(many);
        out.writeInt(counts.size());
        for (Double2LongMap.Entry entry : counts.double2LongEntrySet()) {
            out.writeDouble(entry.getDoubleKey());
            out.writeLong(entry.getLongValue());
        }
    }

    public void readFrom(DataInput in) throws IOException {
        many = in.readBoolean();
        for (int left = in.readInt(); left > 0; left--) {
            counts.put(in.readDouble(), in.readLong());
        }
    }
}
