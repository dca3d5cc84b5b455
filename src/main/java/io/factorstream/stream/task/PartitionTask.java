package io.factorstream.stream.task;

import io.factorstream.stream.intake.InputRecord;
import io.factorstream.stream.intake.Intake;
import io.factorstream.stream.intake.ReadPositions;
import io.factorstream.stream.intake.RestoreNote;
import io.factorstream.stream.intake.RestoredNotes;
import io.factorstream.stream.intake.RoutedEvent;
import io.factorstream.stream.intake.SideReader;
import io.factorstream.stream.pacing.Backlog;
import io.factorstream.stream.pacing.BeforeCommit;
import io.factorstream.stream.pacing.CommitPace;
import io.factorstream.stream.pacing.Ticker;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.sweep.SweepChannel;
import io.factorstream.stream.sweep.SweepPart;
import io.factorstream.stream.sweep.SweepParticipant;
import io.factorstream.stream.topics.Address;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.TaskOutput;
import io.factorstream.stream.topics.TopicLayout;
import io.factorstream.wire.Event;
import io.factorstream.wire.InvalidEventException;
import io.factorstream.wire.records.RawRecord;
import java.time.Duration;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** What user tasks and item tasks share: sorting their input, keeping counters, and taking part in sweeps. */
public abstract class PartitionTask implements StreamTask {
    /** After a sweep ends, the new version reaches this instance within moments. */
    private static final Duration WATCH_FOR_VERSION = Duration.ofMillis(500);

    protected final TaskOutput output;
    protected final KeyValueStore<Bytes, byte[]> states;
    protected final TaskCounters counters;
    protected final Ticker ticker;

    private final Role role;
    private final TopicLayout layout;
    private final Backlog backlog;
    private final String inbox;
    private final String sweepInbox;
    private final BeforeCommit beforeCommit;
    private final CommitPace pace;
    private final Intake intake;
    private final RestoredNotes notes;
    private final ReadPositions positions;
    private final SideReader sideReader;
    private final SweepParticipant sweeps;
    private byte[] reported = {};
    /** The size of the records taken, since a task that holds them back last set this to zero. */
    protected long heldBytes;

    protected PartitionTask(Role role, String store, TaskWiring wiring, ProcessorContext<Address, byte[]> context) {
        this.role = role;
        this.layout = wiring.layout();
        this.backlog = wiring.backlog();
        this.inbox = role.inbox(layout.topics());
        this.sweepInbox = role.sweepInbox(layout.topics());
        this.output = wiring.output(context);
        this.states = context.getStateStore(store);
        this.counters = TaskCounters.fromBytes(states.get(StoreKeys.COUNTERS), layout.partitions());
        this.intake = new Intake(role, wiring.intake(), output, states, counters, this::apply);
        this.notes = new RestoredNotes(role, output, states, counters, this::restore);
        this.positions = new ReadPositions(
                role, output.partition(), layout, wiring.intake().watch(), counters);
        this.sideReader = new SideReader(context, wiring.intake(), positions, counters.intake, this::take);
        this.sweeps = new SweepParticipant(wiring.sweeps(), role, output.partition(), this::joinSweep);
        this.pace = wiring.commitPace(context);
        this.ticker = new Ticker(context, this::tick);
        this.beforeCommit = BeforeCommit.register(context, role, this::report);
        sideReader.follow(positions.refresh());
    }

    /** Applies an event of this partition's own. */
    protected abstract void apply(RoutedEvent event);

    /** Takes an input record if it is an erasure's mark, which names nobody to route it to. Says whether it was. */
    protected boolean takeMark(String topic, byte @Nullable [] value) {
        return false;
    }

    protected final void refuse(Event event, InvalidEventException cause) {
        intake.refuse(event, cause);
    }

    /** Only item tasks are given these. */
    protected void restore(RestoreNote.FirstSeen seen) {}

    /** Applies a record that another task sent. */
    protected abstract void receive(byte @Nullable [] key, byte[] value);

    /** Does a slice of background work, and says whether more is left. */
    protected abstract boolean catchUp();

    /** Writes out what the transaction has gathered in memory. */
    protected abstract void flush();

    /** This task's part in a sweep, which reads the stores from a worker thread. */
    protected abstract SweepPart sweepPart(SweepChannel channel);

    @Override
    public final void process(RecordMetadata origin, Record<byte[], byte[]> record) {
        beforeCommit.arm();
        String topic = origin.topic();
        if (topic.equals(sweepInbox)) {
            if (sweeps.accept(record.value())) {
                ticker.hurry(WATCH_FOR_VERSION);
            }
            return;
        }
        if (topic.equals(inbox)) {
            pace.commitSoon();
            heldBytes += record.value().length;
            counters.received++;
            counters.intake.inboxPosition = origin.offset() + 1;
            receive(record.key(), record.value());
        } else {
            RawRecord raw = new RawRecord(record.key(), record.value(), record.timestamp(), record.headers());
            take(new InputRecord(topic, origin.partition(), origin.offset(), raw));
        }
    }

    private void take(InputRecord record) {
        beforeCommit.arm();
        pace.commitSoon();
        heldBytes += record.size();
        if (!takeMark(record.topic(), record.raw().value()) && !notes.take(record)) {
            intake.accept(record);
        }
        positions.handled(record);
        backlog.handled(record.topic(), record.partition(), record.offset() + 1);
    }

    private SweepPart joinSweep(SweepChannel channel) {
        flush();
        return sweepPart(channel);
    }

    private boolean tick() {
        beforeCommit.arm();
        sideReader.follow(positions.refresh());
        boolean delayed = intake.tick();
        return catchUp() || delayed;
    }

    private void report() {
        pace.committing();
        flush();
        byte[] report = counters.toBytes();
        if (!Arrays.equals(report, reported)) {
            states.put(StoreKeys.COUNTERS, report);
            output.report(role, report);
            reported = report;
        }
    }

    @Override
    public void close() {
        backlog.forget(partition -> layout.requireInput(partition.topic()).reader() == role
                && partition.partition() % layout.partitions() == output.partition());
        ticker.stop();
        pace.stop();
        sideReader.close();
        sweeps.close();
    }
}
