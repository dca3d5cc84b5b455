package io.factorstream.stream;

import io.factorstream.wire.Topics;

/** The three kinds of Streams task, and the internal topics that lead to each. */
enum Role {
    USERS("users"),
    ITEMS("items"),
    COORDINATOR("coordinator");

    final String label;

    Role(String label) {
        this.label = label;
    }

    /** What must not be lost: routed events, changes to items and requests for a sweep. */
    String inbox(Topics topics) {
        return topics.internal("inbox-" + label);
    }

    /** A sweep's messages. They are outside transactions, and losing one only restarts the sweep. */
    String sweepInbox(Topics topics) {
        return topics.internal("sweep-" + label);
    }

    int tasks(int partitions) {
        return this == COORDINATOR ? 1 : partitions;
    }

    static String statusTopic(Topics topics) {
        return topics.internal("status");
    }
}
