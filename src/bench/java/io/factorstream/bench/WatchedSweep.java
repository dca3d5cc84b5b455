package io.factorstream.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/**
 * A sweep of the service, with its iterations as {@code /v1/status} showed them.
 *
 * @param iterations seconds per iteration, over stretches that are long beside the time between two looks
 */
record WatchedSweep(Samples iterations, double bytesPerIteration) {
    private static final String SENT_BYTES = "factorstream_sweep_sent_bytes_total";
    private static final int LOOK_MILLIS = 100;
    private static final long STRETCH_NANOS = 1_500_000_000L;

    private record Mark(int iterations, long time, double bytes) {}

    /** Watches the sweep that is under way or about to start, which has this many iterations. */
    static WatchedSweep of(Service service, int total) throws Exception {
        List<Mark> marks = new ArrayList<>();
        long before = service.status().required("modelVersion").asLong();
        Wait.until("a new version", LOOK_MILLIS, () -> {
            JsonNode status = service.status();
            int done = status.requiredAt("/sweeps/objective").size();
            int seen = marks.isEmpty()
                    ? TimedFit.WARM_UP_ITERATIONS - 1
                    : marks.get(marks.size() - 1).iterations();
            // By the time that the last iteration shows, the larger rows of the closing check are on their way.
            if (done > seen && done < total) {
                marks.add(new Mark(done, System.nanoTime(), service.metric(SENT_BYTES)));
            }
            return status.required("modelVersion").asLong() > before;
        });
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
        return new WatchedSweep(iterations, (last.bytes() - first.bytes()) / (last.iterations() - first.iterations()));
    }
}
