package io.factorstream.bench;

import io.factorstream.model.Rating;
import io.factorstream.stream.BareTopology;
import io.factorstream.wire.Topics;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The service and the bare topology on one broker, taking turns with the same ratings: first without a sweep, then
 * while the service sweeps without pause. The side that waits is suspended.
 */
abstract class StreamBenchmark extends Benchmark {
    private static final int TURNS_PER_PEER_TURN = 4;
    private static final Topics BARE_TOPICS = new Topics("bare");

    @Mixin
    private final DataOptions data = new DataOptions(10_000_000);

    @Mixin
    private final ServeOptions serve = new ServeOptions("1g");

    @Option(names = "--rounds", description = "Turns for each side without a sweep.")
    private int rounds = 7;

    @Option(names = "--sweep-rounds", description = "Turns for each side during a sweep.")
    private int sweepRounds;

    @Option(names = "--versions", description = "Those turns go on until so many versions have arrived.")
    private int versions;

    @Option(names = "--warm-up", description = "Rounds that are not counted.")
    private int warmUp;

    @Option(names = "--warm-up-ratings", description = "Ratings that each side takes before any round.")
    private int warmUpRatings;

    @Option(names = "--alone", description = "Leave the bare topology out.")
    private boolean alone;

    StreamBenchmark(int warmUpRatings, int warmUp, int sweepRounds, int versions) {
        this.versions = versions;
        this.sweepRounds = sweepRounds;
        this.warmUpRatings = warmUpRatings;
        this.warmUp = warmUp;
    }

    abstract int ratingsPerTurn();

    /** Measures one turn, in one or more parts. The side is suspended before and after it. */
    abstract List<Samples> turn(Side side, boolean isService, List<Rating> ratings) throws Exception;

    /** Whether a turn keeps a side behind its input, when the service commits less often. */
    abstract boolean hasBacklog();

    abstract void report(String name, List<Samples> parts);

    abstract void judge(String name, List<Samples> service, List<Samples> bare, boolean sweeping);

    @Override
    final void run(Sandbox sandbox) throws Exception {
        History.copyInto(sandbox, data, serve);
        Iterator<Rating> arrivals = DataOptions.arrivals(data.simulation());
        List<Rating> first = DataOptions.take(arrivals, warmUpRatings);
        try (Broker broker = new Broker(sandbox)) {
            Service service = new Service(sandbox, broker, History.SERVICE, serve);
            service.side.load(first.stream());
            service.jvm.awaitQuiet();
            int stored = broker.latestValueSize(Service.TOPICS.prefix() + "-user-states-changelog", "s");
            int emitted = broker.latestValueSize(Service.TOPICS.userPredictions(), "");
            Report.figure("a user's stored state", stored, "bytes");
            Report.figure("a user's published record", emitted, "bytes");
            service.jvm.suspend();
            List<Side> sides = new ArrayList<>(List.of(service.side));
            if (!alone) {
                Side bare = startBare(sandbox, broker, stored, emitted);
                bare.load(first.stream());
                bare.jvm().awaitQuiet();
                bare.jvm().suspend();
                sides.add(bare);
            }
            for (int round = 0; round < warmUp; round++) {
                takeTurns(sides, arrivals, "warm-up", (measured, side) -> {});
            }
            compare(sides, arrivals, false, () -> false);
            compareWhileSweeping(service, sides, arrivals);
        }
    }

    private Side startBare(Sandbox sandbox, Broker broker, int stored, int emitted) throws Exception {
        List<String> arguments = new ArrayList<>(
                List.of(Integer.toString(stored), Integer.toString(emitted), Boolean.toString(hasBacklog())));
        arguments.addAll(serve.flags(broker, sandbox.path("bare"), "--topic-prefix=" + BARE_TOPICS.prefix()));
        Jvm jvm = sandbox.start("bare", serve.peerJvm(), BareTopology.class, arguments);
        jvm.await(BareTopology.READY);
        return new Side("bare topology", jvm, broker, BARE_TOPICS);
    }

    private void compareWhileSweeping(Service service, List<Side> sides, Iterator<Rating> arrivals) throws Exception {
        service.jvm.resume();
        service.requestSweep();
        Wait.until("a sweep to start", 50, () -> {
            // A sweep of little data can end between two looks.
            service.side.sendRatings(Stream.of(arrivals.next()));
            service.requestSweep();
            return Service.isSweeping(service.status());
        });
        Map<String, Integer> looks = new LinkedHashMap<>();
        long before = service.version();
        AtomicLong arrived = new AtomicLong();
        service.jvm.suspend();
        // A request made during a sweep starts another after it.
        try (Repeater sweeper = new Repeater(500, () -> {
            service.requestSweep();
            looks.merge(service.status().requiredAt("/sweeps/state").asText(), 1, Integer::sum);
            arrived.set(service.version() - before);
        })) {
            try {
                compare(sides, arrivals, true, () -> arrived.get() < versions);
            } finally {
                service.jvm.resume();
            }
        }
        Report.figure("versions that arrived", arrived.doubleValue(), "");
        Report.line("looks at the service, by the state of its sweep", looks.toString());
    }

    private void compare(List<Side> sides, Iterator<Rating> arrivals, boolean sweeping, Callable<Boolean> wantsMore)
            throws Exception {
        String when = sweeping ? "during a sweep" : "no sweep";
        List<List<Samples>> results =
                sides.stream().<List<Samples>>map(side -> new ArrayList<>()).toList();
        for (int round = 0; round < (sweeping ? sweepRounds : rounds) || wantsMore.call(); round++) {
            // Five sweeps take many turns. With fewer, the peer's worst second can only look better.
            boolean withPeer = !sweeping || round < sweepRounds || round % TURNS_PER_PEER_TURN == 0;
            takeTurns(
                    withPeer ? sides : sides.subList(0, 1),
                    arrivals,
                    when,
                    (measured, side) -> results.get(side).addAll(measured));
        }
        for (int side = 0; side < sides.size(); side++) {
            report(when + ": " + sides.get(side).name(), results.get(side));
        }
        if (!alone) {
            judge(when + ": service / bare topology", results.get(0), results.get(1), sweeping);
        }
    }

    private void takeTurns(List<Side> sides, Iterator<Rating> arrivals, String when, ObjIntConsumer<List<Samples>> sink)
            throws Exception {
        List<Rating> ratings = DataOptions.take(arrivals, ratingsPerTurn());
        for (int side = 0; side < sides.size(); side++) {
            List<Samples> measured = turn(sides.get(side), side == 0, ratings);
            Samples all = Samples.pooled(measured);
            Report.note(
                    "%s, %s: median %,.0f, highest %,.0f",
                    when, sides.get(side).name(), all.median(), all.percentile(100));
            sink.accept(measured, side);
        }
    }
}
