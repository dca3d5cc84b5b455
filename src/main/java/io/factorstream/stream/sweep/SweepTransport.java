package io.factorstream.stream.sweep;

import io.factorstream.stream.pacing.Backlog;
import io.factorstream.stream.pacing.Daemons;
import io.factorstream.stream.pacing.SweepPace;
import io.factorstream.stream.store.ValueWriter;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.TopicLayout;
import java.time.Duration;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** What carries an instance's part in sweeps: a worker per core, and a producer outside the tasks' transactions. */
public final class SweepTransport implements AutoCloseable {
    private final TopicLayout layout;
    private final Producer<byte[], byte[]> producer;
    private final ExecutorService workers;
    private final SweepPace pace;
    private final LocalSweepTasks localTasks = new LocalSweepTasks();
    private final LongAdder bytesSent = new LongAdder();

    public SweepTransport(TopicLayout layout, Producer<byte[], byte[]> producer, Backlog backlog) {
        int cores = Runtime.getRuntime().availableProcessors();
        this.layout = layout;
        this.producer = producer;
        this.workers = Executors.newFixedThreadPool(cores, Daemons.named("factorstream-sweep"));
        this.pace = new SweepPace(backlog, cores);
    }

    public SweepChannel open(String sweepId, int partition) {
        return new SweepChannel(this, sweepId, partition);
    }

    /** Asks the coordinator for a sweep, and returns the request's number once Kafka holds it. */
    public long request() {
        return tellCoordinator(new ValueWriter(0).toBytes());
    }

    /** Returns the record's number once the coordinator's inbox holds it. */
    public long tellCoordinator(byte[] value) {
        String inbox = Role.COORDINATOR.inbox(layout.topics());
        try {
            return 1
                    + producer.send(new ProducerRecord<>(inbox, 0, null, value))
                            .get()
                            .offset();
        } catch (ExecutionException e) {
            throw new CompletionException(e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CompletionException(e);
        }
    }

    /** Whether a task of this instance is in a sweep. */
    public boolean isSweeping() {
        return localTasks.areSweeping();
    }

    TopicLayout layout() {
        return layout;
    }

    Producer<byte[], byte[]> producer() {
        return producer;
    }

    ExecutorService workers() {
        return workers;
    }

    SweepPace pace() {
        return pace;
    }

    LocalSweepTasks localTasks() {
        return localTasks;
    }

    public LongAdder bytesSent() {
        return bytesSent;
    }

    @Override
    public void close() {
        workers.shutdownNow();
        producer.close(Duration.ofSeconds(1));
    }
}
