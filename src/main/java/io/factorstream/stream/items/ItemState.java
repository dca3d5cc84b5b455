package io.factorstream.stream.items;

import io.factorstream.model.Attributes;
import io.factorstream.model.activity.ItemActivity;
import io.factorstream.model.posterior.ItemEvidence;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.publication.Publication;
import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import io.factorstream.wire.Event;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that is stored of an item. It names no user, and its size does not depend on how many have rated it. */
public final class ItemState {

    Attributes attributes = Attributes.NONE;
    boolean withdrawn;
    long ratings;
    /** The users who have an event of it. */
    long interactions;

    /** When it was first described or taken; {@link Long#MAX_VALUE} before that, and 0 if it is not known. */
    private long firstSeenAt = Long.MAX_VALUE;

    private long describedAt = -1;
    private long withdrawalDecidedAt = -1;
    private long evidenceVersion;
    private ItemEvidence evidence = new ItemEvidence();
    private ItemActivity activity = ItemActivity.NONE;

    boolean isKnown() {
        return interactions > 0 || isInRatingModel();
    }

    boolean isInRatingModel() {
        return ratings > 0 || isDescribed();
    }

    boolean isDescribed() {
        return describedAt >= 0;
    }

    public void apply(Event.DescribeItem description) {
        // A time of zero is how a description says that it yields to any other.
        if (description.attributes() != null && description.timestamp() > 0) {
            seenAt(description.timestamp());
        }
        if (description.attributes() != null && description.timestamp() >= describedAt) {
            attributes = description.attributes();
            describedAt = description.timestamp();
        }
        if (description.timestamp() >= withdrawalDecidedAt) {
            withdrawn = description.withdrawn();
            withdrawalDecidedAt = description.timestamp();
        }
    }

    /** The records that would give a new item these attributes and this withdrawal, each with its own time. */
    public List<Event.DescribeItem> descriptions(String itemId) {
        List<Event.DescribeItem> records = new ArrayList<>(2);
        if (isDescribed()) {
            records.add(new Event.DescribeItem(itemId, attributes, withdrawn, describedAt));
        }
        if (withdrawn || withdrawalDecidedAt > describedAt) {
            records.add(new Event.DescribeItem(itemId, null, withdrawn, withdrawalDecidedAt));
        }
        return records;
    }

    /** Observations under an older version are dropped: their users send them again under the newer one. */
    public void apply(ItemChanges.Change change) {
        ratings += change.ratings;
        interactions += change.interactions;
        seenAt(change.firstTakenAt());
        if (change.version > evidenceVersion) {
            evidenceVersion = change.version;
            evidence = new ItemEvidence();
            activity = ItemActivity.NONE;
        }
        if (change.version == evidenceVersion) {
            change.observations.forEach(evidence::add);
            activity = change.applyTo(activity);
        }
    }

    void seenAt(long time) {
        firstSeenAt = Math.min(firstSeenAt, time);
    }

    /** Zero if it is not known. */
    public long firstSeenAt() {
        return firstSeenAt == Long.MAX_VALUE ? 0 : firstSeenAt;
    }

    ItemActivity activity(Publication version) {
        return evidenceVersion == version.number() && version.hasChoices() ? activity : ItemActivity.NONE;
    }

    /** The numbers that stand above the version's own, if any. */
    @Nullable
    ItemFactors live(String itemId, Publication version) {
        if (!isInRatingModel()) {
            return null;
        }
        ItemEvidence current = evidenceVersion == version.number() ? evidence : new ItemEvidence();
        return current.refresh(version.model(), itemId, attributes);
    }

    public byte[] toBytes() {
        ValueWriter out = new ValueWriter(128)
                .attributes(attributes)
                .whole(describedAt)
                .flag(withdrawn)
                .whole(withdrawalDecidedAt)
                .whole(ratings)
                .whole(evidenceVersion)
                .whole(evidence.count())
                .numbers(evidence.sums())
                .whole(interactions)
                .whole(firstSeenAt);
        StoredActivity.write(out, activity);
        return out.toBytes();
    }

    public static ItemState fromBytes(byte @Nullable [] bytes) {
        ItemState state = new ItemState();
        if (bytes != null) {
            ValueReader in = new ValueReader(bytes);
            state.attributes = in.attributes();
            state.describedAt = in.whole();
            state.withdrawn = in.flag();
            state.withdrawalDecidedAt = in.whole();
            state.ratings = in.whole();
            state.evidenceVersion = in.whole();
            state.evidence = new ItemEvidence(in.count(), in.numbers());
            if (in.hasMore()) {
                state.interactions = in.whole();
                state.firstSeenAt = in.whole();
                state.activity = StoredActivity.activity(in);
            } else if (state.isKnown()) {
                state.firstSeenAt = Math.max(0, state.describedAt);
            }
        }
        return state;
    }
}
