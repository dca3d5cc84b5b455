package io.factorstream.stream.status;

import io.factorstream.publication.TopicFollower;
import io.factorstream.stream.settings.NodeSettings;
import io.factorstream.stream.store.StoredFormat;
import io.factorstream.stream.topics.Role;
import io.factorstream.wire.StartupException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberDescription;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps an instance from starting beside those of a release with an earlier stored format, each of which would stop at
 * the first record that it wrote. It only reads, so it comes before the topics are set up.
 */
public final class EarlierRelease {
    private static final Logger LOG = LoggerFactory.getLogger(EarlierRelease.class);
    private static final long LOOK_EVERY_MILLIS = 250;

    private final Admin admin;
    private final NodeSettings settings;

    public EarlierRelease(Admin admin, NodeSettings settings) {
        this.admin = admin;
        this.settings = settings;
    }

    /** Instances that have stopped stay in the group until their sessions end, so it waits for that before it refuses. */
    public void awaitGone() {
        try {
            List<MemberDescription> others = suspects();
            if (others.isEmpty() || !allReportsAreEarlier()) {
                return;
            }
            LOG.warn("Waiting for the instances of an earlier release to leave: {}", names(others));
            long deadline = System.nanoTime() + 2 * settings.sessionTimeout().toNanos();
            while (!others.isEmpty() && System.nanoTime() - deadline < 0) {
                TimeUnit.MILLISECONDS.sleep(LOOK_EVERY_MILLIS);
                others = suspects();
            }
            if (!others.isEmpty() && allReportsAreEarlier()) {
                throw new StartupException("instances of an earlier release are running (" + names(others)
                        + "), and cannot read stored format " + StoredFormat.CURRENT
                        + ". Nothing has been written. Stop them all, then start this release");
            }
        } catch (ExecutionException e) {
            throw new StartupException("cannot tell which release is running: " + e.getMessage(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StartupException("interrupted while waiting for an earlier release to stop", e);
        }
    }

    /** The group's other members, unless one reads the events topic, which format 1 did not have. */
    private List<MemberDescription> suspects() throws ExecutionException, InterruptedException {
        List<MemberDescription> members = GroupOffsets.members(admin, settings.applicationId());
        boolean upgraded = members.stream()
                .flatMap(member -> member.assignment().topicPartitions().stream())
                .anyMatch(
                        partition -> partition.topic().equals(settings.topics().events()));
        return upgraded
                ? List.of()
                : members.stream().filter(member -> !isOwnLastRun(member)).toList();
    }

    private boolean isOwnLastRun(MemberDescription member) {
        return settings.instanceId() != null
                && member.groupInstanceId().orElse("").matches(Pattern.quote(settings.instanceId()) + "-\\d+");
    }

    /** A group that is rebalancing shows no partitions, so the tasks' reports decide. */
    private boolean allReportsAreEarlier() throws ExecutionException, InterruptedException {
        Set<Byte> formats = ConcurrentHashMap.newKeySet();
        try (TopicFollower reports =
                new TopicFollower(settings.kafka(), Role.statusTopic(settings.topics()), report -> {
                    if (report.value() != null && report.value().length > 0) {
                        formats.add(report.value()[0]);
                    }
                })) {
            CompletableFuture<Void> absent = reports.absent();
            CompletableFuture.anyOf(reports.start().caughtUp(), absent).get();
        }
        return !formats.isEmpty() && formats.stream().allMatch(format -> format < StoredFormat.CURRENT);
    }

    private static String names(List<MemberDescription> members) {
        return members.stream()
                .map(member -> member.groupInstanceId().orElse(member.host()))
                .distinct()
                .sorted()
                .collect(Collectors.joining(", "));
    }
}
