package io.factorstream.stream;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Watches the group's committed offsets, and deletes what lies before them on the inboxes. */
final class Housekeeper implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Housekeeper.class);
    private static final int PURGE_EVERY = 5;

    private final Admin admin;
    private final Shared shared;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Shared.daemons("factorstream-housekeeper"));
    private final Map<TopicPartition, Long> purged = new HashMap<>();
    private Map<TopicPartition, Long> latest = Map.of();
    private volatile Map<TopicPartition, Long> settled = Map.of();
    private int turn;

    @SuppressWarnings("FutureReturnValueIgnored") // It runs until the timer is shut down.
    Housekeeper(Admin admin, Shared shared) {
        this.admin = admin;
        this.shared = shared;
        timer.scheduleWithFixedDelay(this::run, 1, 1, TimeUnit.SECONDS);
    }

    /** A committed offset from a second or so ago, by when the reports of the same transaction have been read. */
    long settledOffset(TopicPartition partition) {
        return settled.getOrDefault(partition, 0L);
    }

    private void run() {
        try {
            Map<TopicPartition, Long> committed = new HashMap<>();
            admin.listConsumerGroupOffsets(KafkaConfig.applicationId(shared.settings()))
                    .partitionsToOffsetAndMetadata()
                    .get(10, TimeUnit.SECONDS)
                    .forEach((partition, offset) -> committed.put(partition, offset == null ? 0 : offset.offset()));
            settled = latest;
            latest = committed;
            if (++turn % PURGE_EVERY == 0) {
                purge();
            }
        } catch (ExecutionException | TimeoutException | RuntimeException e) {
            if (turn++ % 60 == 0 && !timer.isShutdown()) {
                LOG.warn("Cannot read the group's offsets or trim the internal topics: {}", e.toString());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Each instance trims the partitions whose users it runs. */
    private void purge() throws ExecutionException, InterruptedException, TimeoutException {
        Map<TopicPartition, RecordsToDelete> due = new HashMap<>();
        settled.forEach((partition, offset) -> {
            if (partition.topic().startsWith(shared.topics().internal(""))
                    && shared.ownedUsers().containsKey(partition.partition())
                    && offset > purged.getOrDefault(partition, 0L)) {
                due.put(partition, RecordsToDelete.beforeOffset(offset));
            }
        });
        if (!due.isEmpty()) {
            admin.deleteRecords(due).all().get(10, TimeUnit.SECONDS);
            due.forEach((partition, records) -> purged.put(partition, records.beforeOffset()));
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
