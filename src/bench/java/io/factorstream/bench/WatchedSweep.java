package io.factorstream.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/**
 * A sweep of the service, with its iterations as {@code /v1/status} showed them.
 *
 * @param iterations seconds per iteration, over stretches that are long beside the time between two looks
 */
record WatchedSweep(JsonNode outcome, Samples iterations, double bytesPerIteration) {
    private static final String SENT_BYTES = "factorstream_sweep_sent_bytes_total";
    private static final int LOOK_MILLIS = 100;
    private static final long STRETCH_NANOS = 1_500_000_000L;

    private record Mark(int iterations, long time, double bytes) {}

    static WatchedSweep of(Service service) throws Exception {
        List<Mark> marks = new ArrayList<>();
        JsonNode outcome;
        try (Repeater watcher = new Repeater(LOOK_MILLIS, () -> {
            int done = service.status().requiredAt("/sweeps/objective").size();
            if (done
                    > (marks.isEmpty()
                            ? TimedFit.WARM_UP_ITERATIONS - 1
                            : marks.get(marks.size() - 1).iterations())) {
                marks.add(new Mark(done, System.nanoTime(), service.metric(SENT_BYTES)));
            }
        })) {
            outcome = service.sweep();
        }
        // By the time that the last iteration shows, the larger rows of the closing check are on their way.
        marks.removeIf(
                mark -> mark.iterations() >= outcome.required("iterations").asInt());
        if (marks.size() < 2) {
            throw new IllegalStateException("the sweep was too short to time its iterations: use more ratings");
        }
        Mark first = marks.get(0);
        Mark last = marks.get(marks.size() - 1);
        Samples iterations = new Samples();
        Mark from = first;
        for (Mark to : marks) {
            if (to.time() - from.time() >= STRETCH_NANOS || (to.equals(last) && iterations.size() == 0)) {
                iterations.add((to.time() - from.time()) / 1e9 / (to.iterations() - from.iterations()));
                from = to;
            }
        }
        return new WatchedSweep(
                outcome, iterations, (last.bytes() - first.bytes()) / (last.iterations() - first.iterations()));
    }
}
