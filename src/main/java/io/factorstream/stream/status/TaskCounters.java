package io.factorstream.stream.status;

import io.factorstream.model.posterior.Prediction;
import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import io.factorstream.stream.topics.InputTopic;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A user task's or an item task's running totals. They are stored and reported in the transaction that they describe,
 * so every instance can give the cluster's status and can tell when a write has been applied.
 */
public final class TaskCounters {
    /** Live accuracy rests on about this many of a partition's latest ratings. */
    private static final int ACCURACY_WINDOW = 500;
    /** Ratings further back than this have 2% of the weight between them. */
    public static final int SCORES_THAT_COUNT = 4 * ACCURACY_WINDOW;

    /** Changes that a sweep would see. */
    public long changes;

    public long ratings;
    /** The user–item pairs that have an event. */
    public long interactions;

    /** Users or items that are known. */
    public long members;

    public long applied;
    public long rejected;

    /** The offsets after the last handled record of the ratings topic and of the task's attributes topic. */
    public long ratingsPosition;

    public long attributesPosition;
    /** The same for the events topic. */
    public long eventsPosition;

    /** Records taken from the task's inbox, and sent to each partition of the two inboxes. */
    public long received;

    public long[] sentToUsers;
    public long[] sentToItems;

    /** The records waiting for the schema registry lie from the first up to the second. */
    public long delayedFrom;

    public long delayedTo;

    /** No user of the partition was last published under a version older than this. */
    public long republished;
    /** The same for its active users, who are all but those left to the {@link Laps}. */
    public long activeRepublished;

    /** Items whose new numbers wait to be published. */
    public long unpublished;

    public double scoredWeight;
    public double squaredErrors;
    public double covered;

    /** The visitors' ids that lead to a user. */
    public long mergedIds;

    /** The part of {@link #sentToUsers} that merges have caused. */
    public long relayed;

    public final ListHits listHits = new ListHits();

    public final IntakeCounters intake = new IntakeCounters();

    public TaskCounters(int partitions) {
        sentToUsers = new long[partitions];
        sentToItems = new long[partitions];
    }

    public void score(Prediction prediction, double rating) {
        double kept = 1 - 1.0 / ACCURACY_WINDOW;
        double error = rating - prediction.mean();
        scoredWeight = kept * scoredWeight + 1;
        squaredErrors = kept * squaredErrors + error * error;
        covered = kept * covered + (prediction.covers(rating) ? 1 : 0);
    }

    public long delayed() {
        return delayedTo - delayedFrom - intake.leftQueue;
    }

    /** The offset after the last handled record of one of the task's partitions, or −1 for one that it has not seen. */
    public long position(InputTopic topic, int partition) {
        if (!topic.isStreamed(partition, sentToUsers.length)) {
            return intake.position(topic.name(), partition);
        }
        return switch (topic.holds()) {
            case RATINGS -> ratingsPosition;
            case EVENTS -> eventsPosition;
            case USERS, ITEMS -> attributesPosition;
        };
    }

    public void setPosition(InputTopic topic, int partition, long offset) {
        if (!topic.isStreamed(partition, sentToUsers.length)) {
            intake.setPosition(topic.name(), partition, offset);
            return;
        }
        switch (topic.holds()) {
            case RATINGS -> ratingsPosition = offset;
            case EVENTS -> eventsPosition = offset;
            case USERS, ITEMS -> attributesPosition = offset;
        }
    }

    long sent() {
        return Arrays.stream(sentToUsers).sum() + Arrays.stream(sentToItems).sum();
    }

    public byte[] toBytes() {
        ValueWriter out = new ValueWriter(320 + 8 * sentToUsers.length)
                .whole(changes)
                .whole(ratings)
                .whole(members)
                .whole(applied)
                .whole(rejected)
                .whole(ratingsPosition)
                .whole(attributesPosition)
                .whole(received)
                .wholes(sentToUsers)
                .wholes(sentToItems)
                .whole(delayedFrom)
                .whole(delayedTo)
                .whole(republished)
                .whole(unpublished)
                .number(scoredWeight)
                .number(squaredErrors)
                .number(covered)
                .whole(interactions)
                .whole(eventsPosition);
        intake.writeTo(out);
        boolean activeAhead = activeRepublished > republished;
        if (relayed > 0 || !listHits.isEmpty() || activeAhead) {
            listHits.writeTo(out.whole(mergedIds).whole(relayed));
        }
        if (activeAhead) {
            out.whole(activeRepublished);
        }
        return out.toBytes();
    }

    public static TaskCounters fromBytes(byte @Nullable [] bytes, int partitions) {
        TaskCounters counters = new TaskCounters(partitions);
        if (bytes != null) {
            ValueReader in = new ValueReader(bytes);
            counters.changes = in.whole();
            counters.ratings = in.whole();
            counters.members = in.whole();
            counters.applied = in.whole();
            counters.rejected = in.whole();
            counters.ratingsPosition = in.whole();
            counters.attributesPosition = in.whole();
            counters.received = in.whole();
            counters.sentToUsers = in.wholes();
            counters.sentToItems = in.wholes();
            counters.delayedFrom = in.whole();
            counters.delayedTo = in.whole();
            counters.republished = in.whole();
            counters.unpublished = in.whole();
            counters.scoredWeight = in.number();
            counters.squaredErrors = in.number();
            counters.covered = in.number();
            if (in.hasMore()) {
                counters.interactions = in.whole();
                counters.eventsPosition = in.whole();
                counters.intake.readFrom(in);
            }
            if (in.hasMore()) {
                counters.mergedIds = in.whole();
                counters.relayed = in.whole();
                counters.listHits.readFrom(in);
            }
            counters.activeRepublished = in.hasMore() ? in.whole() : counters.republished;
        }
        return counters;
    }
}
