package io.factorstream.stream.users;

import io.factorstream.model.Attributes;
import io.factorstream.model.posterior.RecentRatings;
import io.factorstream.model.posterior.UserEvidence;
import io.factorstream.publication.Publication;
import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** All that is stored of a user beside their ratings. Its size does not depend on how many those are. */
public final class UserState {
    static final long NEVER = -1;

    public Attributes attributes = Attributes.NONE;
    public long describedAt = NEVER;

    /** The partitions of the users topic that hold a record of this user; producers do not all hash alike. */
    public long[] describedIn = {};

    public long erasedAt = NEVER;
    int ratings;
    /** The items that the user has an event of. */
    public int interactions;

    /** The version that the sums belong to. */
    String sweepId = "";

    /** The last search's items, best first, with their scores. */
    public final Map<String, Double> top = new LinkedHashMap<>();

    boolean topIsCurrent;

    private double[] sums = {};
    private List<RecentRatings.Entry> recent = List.of();

    /** Whether the user counts as one, in the status and on the prediction topic. */
    boolean isKnown() {
        return ratings > 0 || interactions > 0 || !attributes.isEmpty();
    }

    boolean isWorthStoring() {
        return isKnown() || describedAt > erasedAt;
    }

    boolean isUnder(Publication version) {
        // A release that knows less of the version keeps fewer sums under it.
        return sweepId.equals(version.id().sweepId()) && sums.length == UserEvidence.width(version.model());
    }

    /** The stored sums, or null if they belong to another version. */
    @Nullable
    UserEvidence evidence(Publication version) {
        return isUnder(version) ? new UserEvidence(version.model(), attributes, ratings, sums, recent) : null;
    }

    public void keep(Publication version, UserEvidence evidence) {
        sweepId = version.id().sweepId();
        ratings = evidence.count();
        sums = evidence.sums();
        recent = evidence.recent();
    }

    public byte[] toBytes() {
        ValueWriter out = new ValueWriter(512 + sums.length * Double.BYTES)
                .attributes(attributes)
                .whole(describedAt)
                .wholes(describedIn)
                .whole(erasedAt)
                .whole(ratings)
                .text(sweepId)
                .flag(topIsCurrent)
                .numbers(sums)
                .whole(recent.size());
        recent.forEach(
                entry -> out.text(entry.itemId()).whole(entry.timestamp()).number(entry.target()));
        return out.texts(List.copyOf(top.keySet()))
                .whole(interactions)
                .numbers(top.values().stream().mapToDouble(Double::doubleValue).toArray())
                .toBytes();
    }

    public static UserState fromBytes(byte[] bytes) {
        ValueReader in = new ValueReader(bytes);
        UserState state = new UserState();
        state.attributes = in.attributes();
        state.describedAt = in.whole();
        state.describedIn = in.wholes();
        state.erasedAt = in.whole();
        state.ratings = in.count();
        state.sweepId = in.text();
        state.topIsCurrent = in.flag();
        state.sums = in.numbers();
        state.recent = new ArrayList<>();
        for (int left = in.count(); left > 0; left--) {
            state.recent.add(new RecentRatings.Entry(in.text(), in.whole(), in.number()));
        }
        List<String> listed = in.texts();
        state.interactions = in.hasMore() ? in.count() : 0;
        double[] scores = in.hasMore() ? in.numbers() : new double[listed.size()];
        IntStream.range(0, scores.length).forEach(n -> state.top.put(listed.get(n), scores[n]));
        return state;
    }
}
