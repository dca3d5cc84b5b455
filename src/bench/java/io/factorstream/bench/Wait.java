package io.factorstream.bench;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;

/** Waits that end by themselves. */
final class Wait {
    static final Duration PATIENCE = Duration.ofMinutes(30);

    private Wait() {}

    static void until(String what, long everyMillis, Callable<Boolean> condition) throws Exception {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.call()) {
            if (System.nanoTime() > deadline) {
                throw new TimeoutException("gave up waiting for " + what);
            }
            Thread.sleep(everyMillis);
        }
    }

    static void forNanoTime(long due) {
        for (long left = due - System.nanoTime(); left > 0; left = due - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
    }
}
