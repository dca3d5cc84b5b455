package io.factorstream.model.covariates;

import io.factorstream.model.Attributes;
import io.factorstream.model.linalg.Moments;
import io.factorstream.model.values.ValueTally;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** What shards hold, in summary. Merged, it settles the covariates and the scale before EM starts. */
public final class Census {
    /** Keeps a version's parameters within one Kafka record at any rank. */
    static final int MAX_COLUMNS_PER_SOURCE = 200;

    private static final int MAX_ATTRIBUTES_PER_SOURCE = 1000;

    public final Moments ratings = new Moments();
    public final Moments times = new Moments();
    public final ValueTally values = new ValueTally();
    public long users;
    public long items;
    private final Map<Source, NavigableMap<String, AttributeCensus>> attributes = new EnumMap<>(Source.class);

    public void add(ModelSpec spec, Source source, Attributes values) {
        if (!values.isEmpty()) {
            values.asMap().forEach((name, value) -> {
                if (spec.considers(source, name)) {
                    attribute(source, name).add(value);
                }
            });
        }
    }

    public void merge(Census other) {
        ratings.merge(other.ratings);
        times.merge(other.times);
        values.merge(other.values);
        users += other.users;
        items += other.items;
        other.attributes.forEach((source, byName) ->
                byName.forEach((name, census) -> attribute(source, name).merge(census)));
    }

    private NavigableMap<String, AttributeCensus> of(Source source) {
        return attributes.computeIfAbsent(source, key -> new TreeMap<>());
    }

    private AttributeCensus attribute(Source source, String name) {
        NavigableMap<String, AttributeCensus> byName = of(source);
        AttributeCensus census = byName.computeIfAbsent(name, key -> new AttributeCensus());
        if (byName.size() > MAX_ATTRIBUTES_PER_SOURCE) {
            // Dropping the last name keeps the same set however the data is partitioned.
            byName.pollLastEntry();
        }
        return census;
    }

    public Design design(ModelSpec spec, Consumer<String> notes) {
        List<Column> columns = new ArrayList<>();
        for (Source source : Source.values()) {
            int limit = columns.size() + MAX_COLUMNS_PER_SOURCE;
            of(source).forEach((name, census) -> {
                Consumer<String> note = text -> notes.accept(source.qualify(name) + " " + text);
                List<Column> more = census.columns(source, name, spec.names(source, name), note);
                if (columns.size() + more.size() <= limit) {
                    columns.addAll(more);
                } else {
                    note.accept("is left out: its source already has " + MAX_COLUMNS_PER_SOURCE + " columns or nearly");
                }
            });
        }
        spec.named()
                .filter(name -> of(Source.of(name)).keySet().stream()
                        .noneMatch(
                                attribute -> Source.of(name).qualify(attribute).equals(name)))
                .forEach(name -> notes.accept(name + " is left out: the rated data has no value for it"));
        long slopes = columns.stream().filter(spec::hasSlopeOn).count();
        if (slopes > Design.MAX_SLOPES) {
            notes.accept("only the first " + Design.MAX_SLOPES + " of the " + slopes + " slope columns have slopes");
        }
        return new Design(spec, columns);
    }

    public void writeTo(DataOutput out) throws IOException {
        ratings.writeTo(out);
        times.writeTo(out);
        values.writeTo(out);
        out.writeLong(users);
        out.writeLong(items);
        for (Source source : Source.values()) {
            out.writeInt(of(source).size());
            for (Map.Entry<String, AttributeCensus> entry : of(source).entrySet()) {
                out.writeUTF(entry.getKey());
                entry.getValue().writeTo(out);
            }
        }
    }

    public static Census readFrom(DataInput in) throws IOException {
        Census census = new Census();
        census.ratings.readFrom(in);
        census.times.readFrom(in);
        census.values.readFrom(in);
        census.users = in.readLong();
        census.items = in.readLong();
        for (Source source : Source.values()) {
            for (int left = in.readInt(); left > 0; left--) {
                census.of(source).put(in.readUTF(), AttributeCensus.readFrom(in));
            }
        }
        return census;
    }
}
