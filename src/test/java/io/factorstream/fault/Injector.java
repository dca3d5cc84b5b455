package io.factorstream.fault;

import static io.factorstream.fault.Cluster.PATIENCE;
import static io.factorstream.fault.Cluster.TOPICS;
import static io.factorstream.fault.Cluster.until;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/** One fault's cast: it chooses a victim with work to lose, waits for the moment, and strikes. */
final class Injector {
    /** Within the hour that the service and the brokers allow, and beyond it. */
    private static final List<Duration> CLOCK_ERRORS =
            Stream.of(-120, -20, 20, 120).map(Duration::ofMinutes).toList();

    final Instance survivor;
    private final Instance victim;
    private final Instance other;
    private final Cluster cluster;
    private final Fault fault;
    private final int turn;

    interface Repair {
        void run() throws Exception;
    }

    /** A fault with several variants takes them by {@code turn}. */
    Injector(Cluster cluster, Fault fault, int turn, Random random) throws Exception {
        this.cluster = cluster;
        this.fault = fault;
        this.turn = turn;
        boolean atCoordinator = fault == Fault.KILL_COORDINATOR || fault == Fault.KILL_MID_PUBLICATION;
        List<Instance> order = new ArrayList<>(cluster.instances);
        Collections.shuffle(order, random);
        AtomicReference<List<Instance>> owners = new AtomicReference<>();
        until("a victim with work to lose", () -> {
            owners.set(cluster.readersOf(atCoordinator ? TOPICS.internal("inbox-coordinator") : TOPICS.ratings()));
            return !owners.get().isEmpty();
        });
        order.sort(Comparator.comparing(instance -> !owners.get().contains(instance)));
        if (fault == Fault.KILL_MID_SWEEP && owners.get().size() > 1) {
            // The coordinator has a fault of its own. Here it should live to see another task go.
            List<Instance> coordinator = cluster.readersOf(TOPICS.internal("inbox-coordinator"));
            order.subList(0, owners.get().size()).sort(Comparator.comparing(coordinator::contains));
        }
        victim = order.get(0);
        survivor = order.get(1);
        other = order.get(2);
    }

    void awaitMoment() throws Exception {
        Callable<?> request = () -> survivor.send("POST", "/v1/sweeps", PATIENCE);
        switch (fault) {
            case KILL_MID_PUBLICATION -> cluster.awaitRecord(TOPICS.loadings(), "/items/", request);
            case KILL_MID_SWEEP, KILL_COORDINATOR, PAUSE_PAST_SESSION, CUT_OFF ->
                cluster.awaitRecord(TOPICS.internal("sweep-users"), "ROUND", request);
            default -> {}
        }
    }

    /** What has failed stays away until the repair, unless its return is the point. */
    Repair strike() throws Exception {
        return switch (fault) {
            case KILL_DURING_INGEST, KILL_MID_SWEEP, KILL_MID_PUBLICATION, KILL_COORDINATOR -> {
                victim.kill();
                yield victim::start;
            }
            case PAUSE_PAST_SESSION -> {
                victim.signal("STOP");
                yield () -> victim.signal("CONT");
            }
            case SCALE_TO_ONE_AND_BACK -> {
                victim.stop();
                other.stop();
                yield () -> {
                    victim.start();
                    other.start();
                };
            }
            case DELETE_STATE -> {
                victim.kill();
                cluster.machines.deleteState(victim.name);
                victim.start();
                yield () -> {};
            }
            case CUT_OFF -> {
                cluster.relaysOf(victim).forEach(Relay::cut);
                yield () -> cluster.relaysOf(victim).forEach(Relay::mend);
            }
            case KILL_BROKER -> {
                Broker broker = cluster.brokers.get(turn % Cluster.BROKERS);
                broker.kill();
                broker.start();
                yield () -> {};
            }
            case KILL_LEADER -> killLeader();
            case ROLL_BROKERS -> rollBrokers();
            case FULL_DISK -> fillDisk();
            case WRONG_CLOCK -> setClock();
        };
    }

    private Repair killLeader() throws Exception {
        List<String> topics = List.of(TOPICS.ratings(), TOPICS.loadings(), "__transaction_state", "__consumer_offsets");
        Broker leader = cluster.leaderOf(topics.get(turn % topics.size()));
        leader.kill();
        return leader::start;
    }

    private Repair rollBrokers() throws Exception {
        for (Broker broker : cluster.brokers) {
            broker.stop();
            broker.start();
            cluster.awaitBrokers();
        }
        return () -> {};
    }

    /** The stores write seldom, so the victim is made to: it is restarted, or it must take over another's tasks. */
    private Repair fillDisk() throws Exception {
        cluster.machines.fillDisk(victim.name);
        Instance stopped = turn % 2 == 0 ? victim : other;
        stopped.stop();
        if (stopped == victim) {
            victim.start();
        }
        return () -> {
            victim.stop();
            cluster.machines.freeDisk(victim.name);
            victim.start();
            if (stopped == other) {
                other.start();
            }
        };
    }

    /** The clock jumps under the running victim. One that jumps back ends it, and it is started under the wrong time. */
    private Repair setClock() throws Exception {
        Duration error = CLOCK_ERRORS.get(turn % CLOCK_ERRORS.size());
        cluster.machines.setClock(victim.name, error);
        if (error.isNegative()) {
            assertThat(victim.exitCode()).isEqualTo(1);
            victim.start();
        }
        // An instance that is given no task has no cause to stop.
        until(
                "the wrong clock to be noticed",
                () -> !victim.isAlive()
                        || victim.get("/v1/status").path("problems").toString().contains("clock")
                        || (victim.get("/v1/status").path("ready").asBoolean() && isIdle(victim)));
        return () -> {
            victim.stop();
            cluster.machines.setClock(victim.name, Duration.ZERO);
            victim.start();
        };
    }

    private boolean isIdle(Instance instance) throws Exception {
        List<Instance> owners = cluster.readersOf(TOPICS.ratings());
        return !owners.isEmpty() && !owners.contains(instance);
    }
}
