package io.factorstream.stream.status;

import io.factorstream.publication.TopicFollower;
import io.factorstream.stream.topics.InputTopic;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.TopicLayout;
import io.factorstream.stream.topics.TopicWatch;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Puts the group's offsets back after they have expired or been reset. The tasks' own reports say how far they had
 * read, as those were committed with the offsets. Kafka loses or changes offsets only while the group is empty, so the
 * first instance to start sees to it.
 */
public final class GroupOffsets {
    private static final Logger LOG = LoggerFactory.getLogger(GroupOffsets.class);
    private static final int PATIENCE_SECONDS = 30;

    private final Admin admin;
    private final String group;
    private final TopicLayout layout;
    private final TopicWatch watch;
    private final StatusBoard board;

    public GroupOffsets(Admin admin, String group, TopicLayout layout, TopicWatch watch, StatusBoard board) {
        this.admin = admin;
        this.group = group;
        this.layout = layout;
        this.watch = watch;
        this.board = board;
    }

    /** Call it before Streams starts. {@code reports} is the follower that fills the board. */
    public void repair(TopicFollower reports) {
        try {
            if (reported().isEmpty() || !members(admin, group).isEmpty() || wrong().isEmpty()) {
                return;
            }
            // A report that is still on its way would make sound offsets look wrong.
            awaitAllWritten(reports);
            Map<TopicPartition, OffsetAndMetadata> corrections = wrong();
            if (!corrections.isEmpty()) {
                admin.alterConsumerGroupOffsets(group, corrections).all().get(PATIENCE_SECONDS, TimeUnit.SECONDS);
                LOG.info("Set the group's offsets in {} partitions to where the tasks had read", corrections.size());
            }
        } catch (ExecutionException | TimeoutException e) {
            LOG.warn("Left the group's offsets unchecked, as when another instance has just joined: {}", e.toString());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    static List<MemberDescription> members(Admin admin, String group) throws ExecutionException, InterruptedException {
        try {
            return admin.describeConsumerGroups(List.of(group)).all().get().values().stream()
                    .flatMap(description -> description.members().stream())
                    .toList();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof GroupIdNotFoundException) {
                return List.of();
            }
            throw e;
        }
    }

    private void awaitAllWritten(TopicFollower reports)
            throws ExecutionException, InterruptedException, TimeoutException {
        Map<TopicPartition, OffsetSpec> asked = new HashMap<>();
        for (int partition = 0; partition < layout.partitions(); partition++) {
            asked.put(new TopicPartition(Role.statusTopic(layout.topics()), partition), OffsetSpec.latest());
        }
        var ends = admin.listOffsets(asked).all().get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        reports.conditions()
                .when(() -> ends.entrySet().stream()
                        .allMatch(end -> reports.position(end.getKey().partition())
                                >= end.getValue().offset()))
                .get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    }

    private Map<TopicPartition, OffsetAndMetadata> wrong()
            throws ExecutionException, InterruptedException, TimeoutException {
        Map<TopicPartition, OffsetAndMetadata> committed = admin.listConsumerGroupOffsets(group)
                .partitionsToOffsetAndMetadata()
                .get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        Map<TopicPartition, OffsetAndMetadata> wrong = new HashMap<>();
        reported().forEach((partition, position) -> {
            OffsetAndMetadata found = committed.get(partition);
            long offset = found == null ? 0 : found.offset();
            // A commit may step over the marker of an inbox's last transaction.
            long slack = layout.input(partition.topic()) == null ? 1 : 0;
            if (offset < position || offset > position + slack) {
                wrong.put(partition, new OffsetAndMetadata(position));
            }
        });
        return wrong;
    }

    private Map<TopicPartition, Long> reported() {
        Map<TopicPartition, Long> positions = new HashMap<>();
        for (int partition = 0; partition < layout.partitions(); partition++) {
            for (InputTopic topic : layout.inputs()) {
                TaskCounters task = board.of(topic.reader(), partition);
                long position = task.position(topic, partition);
                if (!topic.borrowed() && isAbout(task, topic.name(), position)) {
                    positions.put(new TopicPartition(topic.name(), partition), position);
                }
            }
            for (Role role : List.of(Role.USERS, Role.ITEMS)) {
                TaskCounters task = board.of(role, partition);
                String inbox = role.inbox(layout.topics());
                // Format 1 did not record it, so zero may mean "not known".
                if (task.intake.inboxPosition > 0 && isAbout(task, inbox, task.intake.inboxPosition)) {
                    positions.put(new TopicPartition(inbox, partition), task.intake.inboxPosition);
                }
            }
        }
        return positions;
    }

    /** Whether the position is in this topic, and not in a deleted one of the same name. */
    private boolean isAbout(TaskCounters task, String topic, long position) {
        String id = task.intake.topicId(topic);
        TopicWatch.Shape shape = watch.shape(topic);
        return shape != null && (id == null ? position > 0 : id.equals(shape.id()));
    }
}
