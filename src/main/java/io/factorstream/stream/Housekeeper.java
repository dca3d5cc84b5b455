package io.factorstream.stream;

import io.factorstream.stream.pacing.Daemons;
import io.factorstream.stream.settings.NodeSettings;
import io.factorstream.stream.status.InputPositions;
import io.factorstream.stream.store.StateFolder;
import io.factorstream.stream.topics.TopicWatch;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntPredicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The instance's periodic chores: watching the topics, keeping the lag true, and trimming the internal topics. */
final class Housekeeper implements AutoCloseable {
    static final Duration WATCH_PATIENCE = Duration.ofSeconds(10);

    private static final Logger LOG = LoggerFactory.getLogger(Housekeeper.class);
    private static final int PURGE_EVERY = 15;
    private static final int WATCH_EVERY = 5;
    private static final long TURN_MILLIS = 200;

    private final Admin admin;
    private final NodeSettings settings;
    private final IntPredicate runsUsersOf;
    private final InputPositions positions;
    private final TopicWatch watch;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Daemons.named("factorstream-housekeeper"));
    private final Map<TopicPartition, Long> purged = new HashMap<>();
    private CompletableFuture<Void> watching = CompletableFuture.completedFuture(null);
    private int turns;
    private int failures;

    Housekeeper(
            Admin admin, NodeSettings settings, IntPredicate runsUsersOf, InputPositions positions, TopicWatch watch) {
        this.watch = watch;
        this.admin = admin;
        this.settings = settings;
        this.runsUsersOf = runsUsersOf;
        this.positions = positions;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It runs until the timer is shut down.
    void start() {
        timer.scheduleWithFixedDelay(this::run, TURN_MILLIS, TURN_MILLIS, TimeUnit.MILLISECONDS);
    }

    private void run() {
        try {
            if (++turns % WATCH_EVERY == 0 && watching.isDone()) {
                watching = watch.refreshAll(WATCH_PATIENCE);
            }
            positions.sample();
            if (turns % PURGE_EVERY == 0) {
                new StateFolder(settings).markCurrent();
                purge();
            }
        } catch (ExecutionException | TimeoutException | RuntimeException e) {
            if (failures++ % 20 == 2 && !timer.isShutdown()) {
                LOG.warn("Cannot read offsets, stamp the state folder or trim the internal topics: {}", e.toString());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Each instance trims the partitions whose users it runs, up to the group's committed offsets. */
    private void purge() throws ExecutionException, InterruptedException, TimeoutException {
        Map<TopicPartition, RecordsToDelete> due = new HashMap<>();
        admin.listConsumerGroupOffsets(settings.applicationId())
                .partitionsToOffsetAndMetadata()
                .get(10, TimeUnit.SECONDS)
                .forEach((partition, committed) -> {
                    if (committed != null
                            && partition.topic().startsWith(settings.topics().internal(""))
                            && runsUsersOf.test(partition.partition())
                            && committed.offset() > purged.getOrDefault(partition, 0L)) {
                        due.put(partition, RecordsToDelete.beforeOffset(committed.offset()));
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
        try {
            if (timer.awaitTermination(5, TimeUnit.SECONDS)) {
                positions.close();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
