package io.factorstream.stream;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Makes a sweep's worker leave most of its core to arrivals while the instance is behind. One thread at a time. */
final class SweepPace {
    private static final long REST_PER_WORK = 4;
    private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final Backlog backlog;
    private long workingSince = System.nanoTime();

    SweepPace(Backlog backlog) {
        this.backlog = backlog;
    }

    void beginWork() {
        workingSince = System.nanoTime();
    }

    /** Call it between pieces of work. It rests in proportion to them, and no longer than the backlog lasts. */
    void giveWay() {
        long now = System.nanoTime();
        if (now - workingSince >= SLICE_NANOS) {
            long until = now + REST_PER_WORK * (now - workingSince);
            while (backlog.isBehind()
                    && System.nanoTime() - until < 0
                    && !Thread.currentThread().isInterrupted()) {
                LockSupport.parkNanos(SLICE_NANOS);
            }
            beginWork();
        }
    }
}
