package io.factorstream.stream.backup;

import io.factorstream.stream.status.Progress;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.topics.InputTopic;
import io.factorstream.stream.topics.Role;
import io.factorstream.wire.Topics;
import io.factorstream.wire.records.Input;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** What the deployment's input topics held at one moment, and whether the stores have all of it yet. */
final class AcknowledgedWrites {
    private final TopicReader reader;
    private final Topics topics;
    private final Map<TopicPartition, InputTopic> inputs = new HashMap<>();
    private final Map<TopicPartition, Long> ends;

    /** How many records each task's inbox had been sent, once all of the input was read. */
    private final Map<Role, long[]> routed = new EnumMap<>(Role.class);

    private long relayed;
    private int hops;

    AcknowledgedWrites(TopicReader reader, Topics topics) throws IOException, InterruptedException {
        this.reader = reader;
        this.topics = topics;
        // A deployment of the first release has no events topic.
        for (Input input : Input.values()) {
            InputTopic topic = new InputTopic(input.topic(topics), input, false);
            reader.partitionsOf(topic.name()).forEach(partition -> inputs.put(partition, topic));
        }
        this.ends = reader.settledEnds(inputs.keySet());
    }

    /** What the stores with these counters still lack, or null if nothing. */
    @Nullable
    String missingFrom(List<TaskCounters> users, List<TaskCounters> items) throws IOException {
        if (routed.isEmpty()) {
            String unread = unread(users, items);
            if (unread != null) {
                return unread;
            }
            long delayed = Stream.concat(users.stream(), items.stream())
                    .mapToLong(TaskCounters::delayed)
                    .sum();
            if (delayed > 0) {
                return delayed + " records wait for the schema registry";
            }
            noteRouted(users, items);
        }
        String waiting = inInboxes(users, items);
        // A merge makes a user task send on what it took from its inbox.
        while (waiting == null && hops < Progress.MOST_HOPS && relayed != relayedBy(users)) {
            noteRouted(users, items);
            waiting = inInboxes(users, items);
        }
        return waiting;
    }

    /** Whether the tasks have read them all, though some may still be on their way to another task. */
    boolean areAllRead() {
        return !routed.isEmpty();
    }

    private void noteRouted(List<TaskCounters> users, List<TaskCounters> items) {
        List<TaskCounters> all = Stream.concat(users.stream(), items.stream()).toList();
        routed.put(Role.USERS, sum(all.stream().map(task -> task.sentToUsers).toList(), users.size()));
        routed.put(Role.ITEMS, sum(all.stream().map(task -> task.sentToItems).toList(), items.size()));
        relayed = relayedBy(users);
        hops++;
    }

    private static long relayedBy(List<TaskCounters> users) {
        return users.stream().mapToLong(task -> task.relayed).sum();
    }

    private @Nullable String inInboxes(List<TaskCounters> users, List<TaskCounters> items) {
        for (Map.Entry<Role, long[]> sent : routed.entrySet()) {
            List<TaskCounters> tasks = sent.getKey() == Role.USERS ? users : items;
            for (int partition = 0; partition < tasks.size(); partition++) {
                if (tasks.get(partition).received < sent.getValue()[partition]) {
                    return "records wait in " + sent.getKey().inbox(topics);
                }
            }
        }
        return null;
    }

    /** Offsets alone cannot tell: what follows a task's position may be a transaction's marker, or have expired. */
    private @Nullable String unread(List<TaskCounters> users, List<TaskCounters> items) throws IOException {
        Map<TopicPartition, Long> positions = new HashMap<>();
        inputs.forEach((partition, topic) -> {
            List<TaskCounters> tasks = topic.reader() == Role.USERS ? users : items;
            TaskCounters task = tasks.get(partition.partition() % tasks.size());
            positions.put(partition, Math.max(0, task.position(topic, partition.partition())));
        });
        List<String> found = new ArrayList<>();
        reader.read(positions, ends, record -> !found.add(record.topic()));
        return found.isEmpty() ? null : "records wait in " + found.get(0);
    }

    private static long[] sum(List<long[]> counts, int length) {
        long[] sums = new long[length];
        for (long[] each : counts) {
            for (int n = 0; n < each.length; n++) {
                sums[n] += each[n];
            }
        }
        return sums;
    }
}
