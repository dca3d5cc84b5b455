package io.factorstream.bench;

/** The iterations of a sweep that does not end, as {@code /v1/status} shows them. */
final class WatchedSweep {
    private static final String SENT_BYTES = "factorstream_sweep_sent_bytes_total";
    private static final int LOOK_MILLIS = 100;

    private final Service service;
    private int done;

    /** What one iteration of a stretch took. */
    record Cost(double seconds, double bytes) {}

    WatchedSweep(Service service) {
        this.service = service;
    }

    /** Waits until this many iterations have ended. */
    void reach(int iterations) throws Exception {
        Wait.until("the sweep's iterations", LOOK_MILLIS, () -> look() >= iterations);
    }

    /** Times at least this many iterations, after the one under way. */
    Cost next(int iterations) throws Exception {
        reach(look() + 1);
        int first = done;
        long start = System.nanoTime();
        double sent = service.metric(SENT_BYTES);
        reach(first + iterations);
        double seconds = Report.secondsSince(start);
        return new Cost(seconds / (done - first), (service.metric(SENT_BYTES) - sent) / (done - first));
    }

    private int look() throws Exception {
        int now = service.status().requiredAt("/sweeps/objective").size();
        if (now < done) {
            throw new IllegalStateException("the sweep ended before it was timed: use more ratings");
        }
        done = now;
        return done;
    }
}
