package io.factorstream.stream.coordinator;

import io.factorstream.model.choice.ChoiceModel;
import io.factorstream.model.picks.Liking;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.publication.Publication;
import io.factorstream.stream.pacing.BeforeCommit;
import io.factorstream.stream.pacing.CommitPace;
import io.factorstream.stream.pacing.Ticker;
import io.factorstream.stream.status.AdminCommand;
import io.factorstream.stream.status.CoordinatorState;
import io.factorstream.stream.status.ServedModel;
import io.factorstream.stream.status.SweepOutcome;
import io.factorstream.stream.status.SweepOutcome.Result;
import io.factorstream.stream.status.SweepState;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.sweep.SweepBodies.Lost;
import io.factorstream.stream.sweep.SweepMessage;
import io.factorstream.stream.sweep.SweepTransport;
import io.factorstream.stream.task.StreamTask;
import io.factorstream.stream.task.TaskWiring;
import io.factorstream.stream.topics.Address;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.StoreNames;
import io.factorstream.stream.topics.TaskOutput;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one task that starts sweeps, restarts those that lose a task, and makes their results the served version. */
public final class CoordinatorTask implements StreamTask {
    private static final Logger LOG = LoggerFactory.getLogger(CoordinatorTask.class);
    private static final long PROBE_MILLIS = 2000;
    private static final long SILENCE_MILLIS = Duration.ofMinutes(30).toMillis();
    private static final long RESTART_PAUSE_MILLIS = 500;
    private static final int MAX_ERRORS = 3;

    /** How long the last version may take to come back from the topic before it counts as deleted. */
    private static final long VERSION_PATIENCE_MILLIS = Duration.ofMinutes(5).toMillis();

    private final ServedModel model;
    private final SweepPolicy policy;
    private final SweepTransport transport;
    private final TaskOutput output;
    private final KeyValueStore<Bytes, byte[]> store;
    private final CoordinatorState state;
    private final Ticker ticker;
    private final CommitPace pace;
    private final BeforeCommit beforeCommit;
    private final Retirement retirement;
    private final Steering steering;

    private byte[] reported = {};
    private @Nullable SweepRun run;
    private long answering;
    private long changesAtStart;
    private long probedAt;
    private long restingUntil;
    private long versionExpectedSince = System.currentTimeMillis();
    private int errors;

    public CoordinatorTask(
            ProcessorContext<Address, byte[]> context,
            TaskWiring wiring,
            ServedModel model,
            SweepPolicy policy,
            Map<String, Object> kafka) {
        this.model = model;
        this.policy = policy;
        this.output = wiring.output(context);
        this.transport = wiring.sweeps();
        this.store = context.getStateStore(StoreNames.COORDINATOR);
        this.state = CoordinatorState.fromBytes(store.get(StoreKeys.COUNTERS));
        this.retirement = new Retirement(model.loadings(), policy, output);
        this.steering = new Steering(state, retirement, wiring, output, kafka);
        this.pace = wiring.commitPace(context);
        this.ticker = new Ticker(context, this::tick);
        this.beforeCommit = BeforeCommit.register(context, Role.COORDINATOR, this::report);
        if (state.state != SweepState.IDLE) {
            LOG.info("The coordinator was moved or restarted during a sweep, which starts again");
            state.restarted++;
        }
    }

    @Override
    public void process(RecordMetadata origin, Record<byte[], byte[]> record) {
        beforeCommit.arm();
        if (origin.topic().equals(Role.COORDINATOR.inbox(output.topics()))) {
            take(AdminCommand.fromBytes(record.value()), origin.offset() + 1);
            ticker.hurry(Duration.ZERO);
            return;
        }
        SweepMessage message = SweepMessage.fromBytes(record.value());
        if (run == null || !run.version.sweepId().equals(message.sweepId())) {
            return;
        }
        if (message.kind() == SweepMessage.Kind.LOST) {
            abandon(run, Lost.fromBytes(message.body().bytes()));
        } else {
            run.deliver(message);
        }
    }

    private void take(@Nullable AdminCommand command, long number) {
        if (command == null) {
            state.requested = number;
        } else {
            steering.take(command, number);
        }
        if (state.paused) {
            endRun();
            pace.commitSoon();
        }
    }

    private boolean tick() {
        beforeCommit.arm();
        long now = System.currentTimeMillis();
        if (run != null) {
            watch(run, now);
            return true;
        }
        Publication served = model.loadings().latest();
        if (served == null && state.version == CoordinatorState.NO_VERSION) {
            publishPrior();
        }
        if ((served == null || served.number() < state.version)
                && now - versionExpectedSince < VERSION_PATIENCE_MILLIS) {
            return true;
        }
        served = model.current();
        state.history = state.history.with(served, policy::accuracy);
        if (steering.isRollingBack()) {
            steering.advance(served);
            if (!steering.isRollingBack()) {
                versionExpectedSince = now;
                pace.commitSoon();
            }
            return true;
        }
        state.laps = policy.lapsAt(state.laps, served.number());
        retirement.retireBefore(served, state.laps);
        if (now >= restingUntil && policy.isDue(state, served, now)) {
            answering = state.requested;
            changesAtStart = policy.changes();
            probedAt = now;
            run = new SweepRun(
                    transport,
                    output.codec(),
                    policy,
                    served,
                    Math.max(state.version, served.number()) + 1,
                    SweepPolicy.start(state));
        }
        return run != null || now < restingUntil;
    }

    private void publishPrior() {
        ModelVersion prior = model.current().model();
        publish(VersionRecords.of(
                output.codec(),
                model.current().id(),
                prior.parameters(),
                prior.report(),
                ChoiceModel.prior(policy.actions(), Liking.of(prior.parameters().ratings()))
                        .parameters()));
    }

    private void publish(VersionRecords records) {
        state.laps = policy.lapsAt(state.laps, records.id().number());
        retirement.makeRoomFor(records.id().number(), state.laps);
        records.send(output);
        pace.commitSoon();
        state.version = records.id().number();
        versionExpectedSince = System.currentTimeMillis();
    }

    private void watch(SweepRun current, long now) {
        Throwable failure = current.failure();
        if (current.state() == SweepState.FINISHED) {
            conclude(current);
        } else if (failure != null) {
            abandon(current, new Lost("the coordinator: " + failure, Lost.isError(failure)));
        } else if (now - current.heardAt() > SILENCE_MILLIS) {
            abandon(current, new Lost("no task has answered for half an hour", false));
        } else if (now - Math.max(probedAt, current.heardAt()) > PROBE_MILLIS) {
            probedAt = now;
            current.probe();
        }
    }

    private void conclude(SweepRun finished) {
        VersionRecords records = finished.records();
        String refusal = finished.refusal();
        if (refusal != null) {
            LOG.warn("Refused version {}: {}", finished.version.number(), refusal);
            state.refused++;
            finish(finished, Result.REFUSED, refusal);
        } else if (records != null) {
            publish(records);
            state.published++;
            finish(finished, Result.PUBLISHED, "");
            LOG.info(
                    "Published version {}: {} items, {} iterations, {} ms",
                    state.version,
                    finished.items(),
                    finished.objective().size(),
                    System.currentTimeMillis() - finished.startedAt);
        } else {
            finish(finished, Result.UNCHANGED, "");
        }
    }

    private void abandon(SweepRun lost, Lost cause) {
        errors += cause.error() ? 1 : 0;
        if (errors >= MAX_ERRORS) {
            LOG.error("Gave up on version {}: {}", lost.version.number(), cause.reason());
            finish(lost, Result.FAILED, cause.reason());
            return;
        }
        LOG.info("Restarting the sweep for version {}: {}", lost.version.number(), cause.reason());
        state.restarted++;
        restingUntil = System.currentTimeMillis() + RESTART_PAUSE_MILLIS;
        endRun();
    }

    private void finish(SweepRun ended, Result result, String detail) {
        state.last = new SweepOutcome(
                result, state.version, detail, ended.objective().size(), ended.startedAt, System.currentTimeMillis());
        state.answered = answering;
        state.changesAtLastSweep = changesAtStart;
        errors = 0;
        pace.commitSoon();
        endRun();
    }

    private void report() {
        pace.committing();
        state.state = run == null ? SweepState.IDLE : run.state();
        state.objective = run == null ? List.of() : run.objective();
        byte[] report = state.toBytes();
        if (!Arrays.equals(report, reported)) {
            store.put(StoreKeys.COUNTERS, report);
            output.report(Role.COORDINATOR, report);
            reported = report;
        }
    }

    @Override
    public void close() {
        ticker.stop();
        pace.stop();
        steering.close();
        endRun();
    }

    private void endRun() {
        if (run != null) {
            run.end();
            run = null;
        }
    }
}
