package io.factorstream.stream.status;

import io.factorstream.publication.Publication;
import io.factorstream.stream.store.StoredFormat;
import io.factorstream.stream.topics.Role;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Every task's last committed report, read from the status topic. Thread-safe. */
public final class StatusBoard {
    private final int partitions;
    private final AtomicReferenceArray<TaskCounters> users;
    private final AtomicReferenceArray<TaskCounters> items;
    private final AtomicLong inInboxes = new AtomicLong();
    private volatile CoordinatorState coordinator = new CoordinatorState();

    public StatusBoard(int partitions) {
        this.partitions = partitions;
        this.users = new AtomicReferenceArray<>(partitions);
        this.items = new AtomicReferenceArray<>(partitions);
        for (int partition = 0; partition < partitions; partition++) {
            users.set(partition, new TaskCounters(partitions));
            items.set(partition, new TaskCounters(partitions));
        }
    }

    /** Every task reports as it starts, so data in a newer format shows here before any task of this release runs. */
    public void accept(ConsumerRecord<String, byte[]> record) {
        if (record.value() != null && record.value().length > 0) {
            StoredFormat.check(record.value()[0]);
        }
        if (Role.COORDINATOR.label.equals(record.key())) {
            coordinator = CoordinatorState.fromBytes(record.value());
        } else if (Role.USERS.label.equals(record.key())) {
            replace(users, record);
        } else if (Role.ITEMS.label.equals(record.key())) {
            replace(items, record);
        }
    }

    private void replace(AtomicReferenceArray<TaskCounters> tasks, ConsumerRecord<String, byte[]> report) {
        TaskCounters now = TaskCounters.fromBytes(report.value(), partitions);
        TaskCounters before = tasks.getAndSet(report.partition(), now);
        inInboxes.addAndGet(now.sent() - now.received - before.sent() + before.received);
    }

    /** The records that tasks have sent each other and not yet taken. */
    public long inInboxes() {
        return inInboxes.get();
    }

    public TaskCounters of(Role role, int partition) {
        return (role == Role.USERS ? users : items).get(partition);
    }

    Stream<TaskCounters> all(Role role) {
        return IntStream.range(0, partitions).mapToObj(partition -> of(role, partition));
    }

    CoordinatorState coordinator() {
        return coordinator;
    }

    /** Over user tasks and item tasks alike. */
    long sum(ToLongFunction<TaskCounters> counter) {
        return all().mapToLong(counter).sum();
    }

    Stream<TaskCounters> all() {
        return Stream.concat(all(Role.USERS), all(Role.ITEMS));
    }

    public long changes() {
        return sum(task -> task.changes);
    }

    public long changesSince(Publication version) {
        return IntStream.range(0, partitions)
                .mapToLong(partition -> Math.abs(users.get(partition).changes - version.userChanges(partition))
                        + Math.abs(items.get(partition).changes - version.itemChanges(partition)))
                .sum();
    }

    public LiveAccuracy accuracy() {
        double weight = all(Role.USERS).mapToDouble(task -> task.scoredWeight).sum();
        double squares = all(Role.USERS).mapToDouble(task -> task.squaredErrors).sum();
        double covered = all(Role.USERS).mapToDouble(task -> task.covered).sum();
        return weight == 0
                ? new LiveAccuracy(Double.NaN, Double.NaN)
                : new LiveAccuracy(Math.sqrt(squares / weight), covered / weight);
    }

    /** No user's record names a version older than this. */
    public long republished() {
        return all(Role.USERS).mapToLong(task -> task.republished).min().orElse(0);
    }

    /** The same for the records that are not left to the laps. */
    public long activeRepublished() {
        return all(Role.USERS).mapToLong(task -> task.activeRepublished).min().orElse(0);
    }

    public Laps laps() {
        return coordinator.laps;
    }

    /** Whether users are still to be moved to this version. */
    public boolean isLapTarget(long version) {
        return laps().target(CoordinatorState.NO_VERSION) == version && republished() < version;
    }
}
