package io.factorstream.bench;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Does something on another thread, with a pause between times, until it is closed. Closing throws its failure. */
final class Repeater implements AutoCloseable {
    private final CountDownLatch stop = new CountDownLatch(1);
    private final FutureTask<Boolean> task;

    interface Action {
        void run() throws Exception;
    }

    Repeater(long pauseMillis, Action action) {
        task = new FutureTask<>(() -> {
            do {
                action.run();
            } while (!stop.await(pauseMillis, TimeUnit.MILLISECONDS));
            return true;
        });
        Thread thread = new Thread(task, "bench-repeater");
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws ExecutionException, TimeoutException {
        stop.countDown();
        try {
            task.get(1, TimeUnit.MINUTES);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
