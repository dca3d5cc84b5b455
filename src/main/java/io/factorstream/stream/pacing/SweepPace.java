package io.factorstream.stream.pacing;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Makes an instance's sweep workers give way to arrivals. They get all cores while few events come, all but 1.4
 * while many do, and a sixth of them while arrivals have to wait.
 */
public final class SweepPace {
    private static final double CORES_FOR_ARRIVALS = 1.4;
    private static final double SHARE_WHILE_PRESSED = 1.0 / 6;
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(4);
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    private final Backlog backlog;
    private final int cores;
    private final AtomicInteger working = new AtomicInteger();

    /** A worker's claim on one core. Where the sweep's share is a fraction, the worker rests for the remainder. */
    public final class Turn implements AutoCloseable {
        private long since;
        private long usedBefore;

        private void begin() {
            pauseWhile(() -> !tryToWork());
            since = System.nanoTime();
            usedBefore = processorTime();
        }

        /** Call it often within long work. */
        public void giveWay() {
            if (System.nanoTime() - since >= SLICE_NANOS) {
                close();
                begin();
            }
        }

        @Override
        public void close() {
            if (System.nanoTime() - since >= SLICE_NANOS) {
                // Time spent waiting for a core was rest already.
                long used = processorTime() - usedBefore;
                pauseWhile(() -> (double) (System.nanoTime() - since) < timePerWork() * (double) used);
            }
            working.decrementAndGet();
        }
    }

    public SweepPace(Backlog backlog, int cores) {
        this.backlog = backlog;
        this.cores = cores;
    }

    public Turn awaitTurn() {
        Turn turn = new Turn();
        turn.begin();
        return turn;
    }

    /** The cores that a sweep may use now. */
    double share() {
        if (backlog.isPressed()) {
            return SHARE_WHILE_PRESSED * cores;
        }
        return backlog.isBusy() ? Math.max(cores / 4.0, cores - CORES_FOR_ARRIVALS) : cores;
    }

    private double timePerWork() {
        double share = share();
        return Math.ceil(share) / share;
    }

    private static long processorTime() {
        return THREADS.isCurrentThreadCpuTimeSupported() && THREADS.isThreadCpuTimeEnabled()
                ? THREADS.getCurrentThreadCpuTime()
                : System.nanoTime();
    }

    private boolean tryToWork() {
        double most = Math.ceil(share());
        return working.getAndUpdate(count -> count < most ? count + 1 : count) < most;
    }

    private static void pauseWhile(BooleanSupplier condition) {
        while (condition.getAsBoolean() && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(PAUSE_NANOS);
        }
    }
}
