package io.factorstream.stream.status;

import io.factorstream.publication.Publication;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The last versions that were served, the newest first. The prior is no fit, and is left out. */
public record VersionHistory(List<VersionSummary> versions) {
    static final VersionHistory EMPTY = new VersionHistory(List.of());
    private static final int MOST_VERSIONS = 20;

    /** If {@code served} is new, it goes first and the one that it replaces keeps the accuracy of this moment. */
    public VersionHistory with(Publication served, Supplier<LiveAccuracy> accuracy) {
        if (served.number() <= (versions.isEmpty() ? 0 : versions.get(0).id().number())) {
            return this;
        }
        List<VersionSummary> longer =
                new ArrayList<>(versions.subList(0, Math.min(versions.size(), MOST_VERSIONS - 1)));
        if (!longer.isEmpty()) {
            longer.set(0, longer.get(0).withAccuracy(accuracy.get()));
        }
        longer.add(0, VersionSummary.of(served));
        return new VersionHistory(List.copyOf(longer));
    }

    public @Nullable VersionId find(long number) {
        return versions.stream()
                .map(VersionSummary::id)
                .filter(id -> id.number() == number)
                .findAny()
                .orElse(null);
    }

    void writeTo(ValueWriter out) {
        out.whole(versions.size());
        versions.forEach(version -> version.writeTo(out));
    }

    static VersionHistory read(ValueReader in) {
        return new VersionHistory(IntStream.range(0, in.count())
                .mapToObj(n -> VersionSummary.read(in))
                .toList());
    }
}
