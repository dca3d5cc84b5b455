package io.factorstream.stream.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.stream.pacing.SweepPace;
import io.factorstream.stream.store.ValueWriter;
import io.factorstream.stream.sweep.SweepMessage.Kind;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.TopicLayout;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * One task's end of one sweep. Its work runs in order on the worker threads, and its messages go out on a plain
 * producer: inside the task's transactions each hop would wait for a commit, and the bulk would hold up arrivals.
 */
public final class SweepChannel {
    /** Under half of the smallest G1 region, above which an array is costly to allocate. */
    private static final int PART_BYTES = 400 * 1024;

    public final String sweepId;
    public final int partition;
    public final Mailbox mailbox = new Mailbox();

    private final SweepTransport transport;
    private final long run = ThreadLocalRandom.current().nextLong();
    private final SerialExecutor worker;
    private SweepPace.@Nullable Turn turn;
    private volatile @Nullable Throwable failure;
    private volatile boolean closed;

    SweepChannel(SweepTransport transport, String sweepId, int partition) {
        this.transport = transport;
        this.sweepId = sweepId;
        this.partition = partition;
        this.worker = new SerialExecutor(transport.workers());
    }

    /** Runs the step after those before it, unless the sweep has failed or been closed by then. */
    public void submit(Runnable step) {
        worker.execute(() -> {
            try {
                if (!closed && failure == null) {
                    try (SweepPace.Turn granted = transport.pace().awaitTurn()) {
                        turn = granted;
                        step.run();
                    }
                }
            } catch (RuntimeException | OutOfMemoryError e) {
                fail(e);
            }
        });
    }

    void fail(Throwable cause) {
        if (failure == null) {
            failure = cause;
        }
    }

    public @Nullable Throwable failure() {
        return failure;
    }

    public void close() {
        closed = true;
    }

    /** Call it often within a long step. It may rest, and throws if the sweep has been closed. */
    public void checkpoint() {
        Objects.requireNonNull(turn).giveWay();
        if (closed) {
            throw new CancellationException();
        }
    }

    public TopicLayout layout() {
        return transport.layout();
    }

    public int partitions() {
        return layout().partitions();
    }

    /** Writes a part of a version to the only partition of a prediction topic. */
    public Future<?> publish(String topic, String key, byte[] value) {
        return transport.producer().send(new ProducerRecord<>(topic, 0, key.getBytes(UTF_8), value));
    }

    public void broadcast(Role to, Kind kind, int round, byte[] body) {
        for (int task = 0; task < to.tasks(partitions()); task++) {
            send(to, task, kind, round, body);
        }
    }

    /** A task of this instance gets the body itself, so neither side may change it. */
    public <T> void send(BodyType<T> type, int task, T body) {
        LocalSweepTasks.Seat seat = new LocalSweepTasks.Seat(sweepId, type.to(), task);
        if (!transport.localTasks().deliver(seat, theirs -> theirs.addWhole(type.kind(), 0, partition, run, body))) {
            ValueWriter out = new ValueWriter(1024);
            type.writer().accept(body, out);
            send(type.to(), task, type.kind(), 0, out.toBytes());
        }
    }

    /** Whether every task that sends this has done so. */
    public boolean has(BodyType<?> type) {
        return mailbox.has(type.kind(), 0, type.kind().from.tasks(partitions()));
    }

    /** Takes what they sent, in their order. */
    public <T> List<T> take(BodyType<T> type) {
        return IntStream.range(0, type.kind().from.tasks(partitions()))
                .mapToObj(sender -> mailbox.bodyOf(type, sender))
                .toList();
    }

    /** {@link Mailbox#bytesOf} joins the parts again. */
    public void send(Role to, int task, Kind kind, int round, byte[] body) {
        sendParts(
                to,
                task,
                kind,
                round,
                body.length,
                PART_BYTES,
                1,
                (out, range) -> out.bytes(Arrays.copyOfRange(body, range[0], range[1])));
    }

    /**
     * A task of this instance gets the arrays themselves, so leave them alone until the next round. For any other, each
     * part holds whole rows, and no message is ever in one piece of memory. {@link Mailbox#rowsOf} reads both.
     */
    public void sendRows(Role to, int task, Kind kind, int round, double[][] rows) {
        sendRows(to, task, kind, round, rows, false);
    }

    /** If {@code rounded}, what crosses Kafka does so in single precision. */
    public void sendRows(Role to, int task, Kind kind, int round, double[][] rows, boolean rounded) {
        LocalSweepTasks.Seat seat = new LocalSweepTasks.Seat(sweepId, to, task);
        if (transport.localTasks().deliver(seat, theirs -> theirs.addWhole(kind, round, partition, run, rows))) {
            return;
        }
        int rowBytes = ValueWriter.sizeOfNumbers(rows.length == 0 ? 0 : rows[0].length, rounded);
        sendParts(to, task, kind, round, rows.length, Math.max(1, PART_BYTES / rowBytes), rowBytes, (out, range) -> {
            for (int row = range[0]; row < range[1]; row++) {
                if (rounded) {
                    out.roundedNumbers(rows[row]);
                } else {
                    out.numbers(rows[row]);
                }
            }
        });
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback hears of a failure.
    private void sendParts(
            Role to,
            int task,
            Kind kind,
            int round,
            int units,
            int perPart,
            int unitBytes,
            BiConsumer<ValueWriter, int[]> writer) {
        int parts = Math.max(1, (units + perPart - 1) / perPart);
        for (int part = 0; part < parts; part++) {
            int[] range = {part * perPart, Math.min(units, (part + 1) * perPart)};
            ValueWriter out = SweepMessage.header(sweepId, kind, partition, run, round, part)
                    .flag(part == parts - 1)
                    .reserve((range[1] - range[0]) * unitBytes);
            writer.accept(out, range);
            transport.bytesSent().add(out.size());
            transport
                    .producer()
                    .send(
                            new ProducerRecord<>(to.sweepInbox(layout().topics()), task, null, out.toBytes()),
                            (sent, e) -> {
                                if (e != null) {
                                    fail(e);
                                }
                            });
        }
    }
}
