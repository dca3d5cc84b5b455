package io.factorstream.fault;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three instances take a steady flow of events and sweep, while faults strike one after another. By default a few kinds
 * strike once each; docs/fault-tests.md has the properties that make a longer or a narrower run.
 */
class FaultIT {
    private static final String SHORT_RUN = "KILL_MID_.*|PAUSE.*|KILL_BROKER|DELETE_STATE|CUT_OFF";
    private static final List<Fault> KINDS = Arrays.stream(Fault.values())
            .filter(fault -> fault.name().matches(System.getProperty("kinds", SHORT_RUN)))
            .filter(fault -> Cluster.BROKERS > 1 || !fault.needsSeveralBrokers())
            .toList();
    private static final int FAULTS = Integer.getInteger("faults", KINDS.size());
    private static final long SEED = Long.getLong("seed", 1);

    private static final Duration LIMIT = Duration.ofSeconds(Long.getLong("seconds", Integer.MAX_VALUE));

    private final long began = System.nanoTime();
    private final Random random = new Random(SEED);
    private final Map<Fault, List<Recovery>> recoveries = new EnumMap<>(Fault.class);

    /** Seconds from the fault until new ratings reach a consumer on every partition, and until a new version is served. */
    private record Recovery(double ingest, double sweep) {}

    @Test
    void everyAcknowledgedEventCountsOnceAndNoReaderSeesAMixedVersion(
            @TempDir(cleanup = CleanupMode.ON_SUCCESS) Path folder) throws Exception {
        try (Cluster cluster =
                new Cluster(folder, KINDS.contains(Fault.FULL_DISK), KINDS.contains(Fault.WRONG_CLOCK))) {
            for (Instance instance : cluster.instances) {
                instance.start();
            }
            cluster.instances.forEach(Instance::awaitReady);
            try (Traffic traffic = new Traffic(cluster.kafka(), SEED)) {
                cluster.instances.get(0).sweep();
                try (Witness witness = new Witness(cluster, traffic.quietUsers, SEED)) {
                    Audit audit = new Audit(cluster, traffic, witness, random);
                    traffic.includeInteractions();
                    traffic.start();
                    for (Fault fault : schedule()) {
                        if (System.nanoTime() - began < LIMIT.toNanos()) {
                            strike(fault, cluster, audit);
                        }
                    }
                    report(audit.finish());
                }
            }
        }
    }

    private List<Fault> schedule() {
        List<Fault> faults = new ArrayList<>();
        while (faults.size() < FAULTS) {
            List<Fault> round = new ArrayList<>(KINDS);
            Collections.shuffle(round, random);
            faults.addAll(round);
        }
        return faults.subList(0, FAULTS);
    }

    private void strike(Fault fault, Cluster cluster, Audit audit) throws Exception {
        List<Recovery> earlier = recoveries.computeIfAbsent(fault, none -> new ArrayList<>());
        Injector injector =
                new Injector(cluster, fault, Math.floorMod(SEED + earlier.size(), Integer.MAX_VALUE), random);
        injector.awaitMoment();
        System.out.printf("%s %s%n", Instant.now(), fault);
        long start = System.nanoTime();
        Injector.Repair repair = injector.strike();
        audit.awaitIngest();
        double ingest = (System.nanoTime() - start) / 1e9;
        injector.survivor.sweep();
        Recovery recovery = new Recovery(ingest, (System.nanoTime() - start) / 1e9);
        earlier.add(recovery);
        System.out.printf("%s %s%n", fault, recovery);
        repair.run();
        cluster.awaitBrokers();
        cluster.instances.forEach(Instance::awaitReady);
    }

    private void report(String summary) {
        System.out.println("| Fault | Runs | Ingest resumes, s | Next version, s |");
        recoveries.forEach((fault, runs) -> System.out.printf(
                "| %s | %d | %s | %s |%n",
                fault,
                runs.size(),
                spread(runs.stream().map(Recovery::ingest).sorted().toList()),
                spread(runs.stream().map(Recovery::sweep).sorted().toList())));
        System.out.println(summary);
    }

    private static String spread(List<Double> sorted) {
        return String.format(
                "%.1f (%.1f to %.1f)", sorted.get(sorted.size() / 2), sorted.get(0), sorted.get(sorted.size() - 1));
    }
}
