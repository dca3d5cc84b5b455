package io.factorstream.bench;

import io.factorstream.client.RatingProducer;
import io.factorstream.model.Rating;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Each sweep starts after a few new ratings. The last version's lap goes on beside both kinds. */
@Command(name = "busy-sweep", description = "A warm sweep while ratings arrive, beside one while none does.")
final class BusySweepBenchmark extends Benchmark {
    @Mixin
    private final DataOptions data = new DataOptions(10_000_000);

    @Mixin
    private final ServeOptions serve = new ServeOptions("1g");

    @Option(names = "--rate", description = "Ratings per second.")
    private int rate = 1000;

    @Option(names = "--rounds", description = "Sweeps of each kind, after one of each that is not counted.")
    private int rounds = 2;

    @Override
    void run(Sandbox sandbox) throws Exception {
        History.copyInto(sandbox, data, serve);
        Iterator<Rating> arrivals = DataOptions.arrivals(data.simulation());
        Samples idle = new Samples();
        Samples busy = new Samples();
        try (Broker broker = new Broker(sandbox);
                RatingProducer producer = broker.promptProducer(Service.TOPICS)) {
            Service service = new Service(sandbox, broker, History.SERVICE, serve);
            for (int round = 0; round <= rounds; round++) {
                prepare(service, arrivals);
                sweep(service, round > 0 ? idle : new Samples());
                prepare(service, arrivals);
                long start = System.nanoTime();
                AtomicLong sent = new AtomicLong();
                try (Repeater sender = new Repeater(1, () -> {
                    while (sent.doubleValue() < rate * Report.secondsSince(start)) {
                        sent.incrementAndGet();
                        producer.rate(arrivals.next());
                    }
                })) {
                    sweep(service, round > 0 ? busy : new Samples());
                }
            }
        }
        Report.figure("with nothing arriving", idle, "s");
        Report.figure("with ratings arriving", busy, "s");
        Report.atMost("with ratings / without", busy.median() / idle.median(), 3);
    }

    private void prepare(Service service, Iterator<Rating> arrivals) throws Exception {
        service.side.load(DataOptions.take(arrivals, rate).stream());
    }

    private static void sweep(Service service, Samples seconds) throws Exception {
        long start = System.nanoTime();
        service.sweep();
        seconds.add(Report.secondsSince(start));
    }
}
