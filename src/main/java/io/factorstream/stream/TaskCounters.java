package io.factorstream.stream;

import io.factorstream.model.Prediction;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A user task's or an item task's running totals. They are stored and reported in the transaction that they describe,
 * so every instance can give the cluster's status and can tell when a write has been applied.
 */
final class TaskCounters {
    /** Live accuracy rests on about this many of a partition's latest ratings. */
    private static final int ACCURACY_WINDOW = 500;
    /** Ratings further back than this have 2% of the weight between them. */
    static final int SCORES_THAT_COUNT = 4 * ACCURACY_WINDOW;

    /** Changes that a sweep would see. */
    long changes;

    long ratings;

    /** Users or items that are known. */
    long members;

    long applied;
    long rejected;

    /** The offsets after the last handled record of the ratings topic and of the task's attributes topic. */
    long ratingsPosition;

    long attributesPosition;

    /** Records taken from the task's inbox, and sent to each partition of the two inboxes. */
    long received;

    long[] sentToUsers;
    long[] sentToItems;

    /** The records waiting for the schema registry are those from the first up to the second. */
    long delayedFrom;

    long delayedTo;

    /** The version under which every user of the partition has been published. */
    long republished;

    /** Items whose new numbers wait to be published. */
    long unpublished;

    double scoredWeight;
    double squaredErrors;
    double covered;

    TaskCounters(int partitions) {
        sentToUsers = new long[partitions];
        sentToItems = new long[partitions];
    }

    void score(Prediction prediction, double rating) {
        double kept = 1 - 1.0 / ACCURACY_WINDOW;
        double error = rating - prediction.mean();
        scoredWeight = kept * scoredWeight + 1;
        squaredErrors = kept * squaredErrors + error * error;
        covered = kept * covered + (prediction.covers(rating) ? 1 : 0);
    }

    long delayed() {
        return delayedTo - delayedFrom;
    }

    long sent() {
        return Arrays.stream(sentToUsers).sum() + Arrays.stream(sentToItems).sum();
    }

    byte[] toBytes() {
        return new ValueWriter(96 + 8 * sentToUsers.length)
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
                .toBytes();
    }

    static TaskCounters fromBytes(byte @Nullable [] bytes, int partitions) {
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
        }
        return counters;
    }
}
