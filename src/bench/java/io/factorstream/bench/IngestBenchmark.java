package io.factorstream.bench;

import io.factorstream.model.Rating;
import io.factorstream.simulation.Simulation;
import io.factorstream.wire.Event;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The backlog is written while the side is suspended, so the producer takes none of its processor time. */
@Command(name = "ingest", description = "Ratings or events applied per second, beside a bare exactly-once topology.")
final class IngestBenchmark extends StreamBenchmark {
    @Option(names = "--backlog", description = "Ratings in each turn.")
    private int backlog = 200_000;

    @Option(names = "--events", description = "Send each rating as a view, a purchase or a dislike.")
    private boolean events;

    IngestBenchmark() {
        super(400_000, 2, 7, 0);
    }

    @Override
    int ratingsPerTurn() {
        return backlog;
    }

    @Override
    List<Samples> turn(Side side, boolean isService, List<Rating> ratings) throws Exception {
        side.send(ratings.stream().map(this::asInput));
        Map<TopicPartition, Long> ends = side.broker()
                .ends(events ? side.topics().events() : side.topics().ratings());
        side.jvm().resume();
        long start = System.nanoTime();
        side.awaitCommitted(ends, 25);
        if (isService) {
            side.awaitItems();
        }
        double seconds = Report.secondsSince(start);
        side.jvm().suspend();
        Samples rate = new Samples();
        rate.add(ratings.size() / seconds);
        return List.of(rate);
    }

    private Event asInput(Rating rating) {
        return events ? new Event.Interact(Simulation.asEvent(rating)) : new Event.Rate(rating);
    }

    @Override
    boolean hasBacklog() {
        return true;
    }

    @Override
    void report(String name, List<Samples> turns) {
        Report.figure(name, Samples.pooled(turns), events ? "events/s" : "ratings/s");
    }

    @Override
    void judge(String name, List<Samples> service, List<Samples> bare, boolean sweeping) {
        Report.atLeast(
                name, Samples.pooled(service).median() / Samples.pooled(bare).median(), sweeping ? 0.4 : 0.6);
    }
}
