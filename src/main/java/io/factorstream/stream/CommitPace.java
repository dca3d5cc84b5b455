package io.factorstream.stream;

import java.time.Duration;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.jspecify.annotations.Nullable;

/**
 * Asks for a commit when someone may be waiting for one. A commit blocks the stream thread, so Streams' own timer is
 * set to {@link #LONGEST}, which is all that a sweep's messages, background work and a backlog get.
 */
final class CommitPace {
    static final Duration LONGEST = Duration.ofMillis(500);

    private static final Duration CHECK_EVERY = Duration.ofMillis(5);

    /** A commit is taken to have ended when work resumes, or after this long if none does. */
    private static final long MAX_COMMIT_MILLIS = 250;
    /** The interval runs from a commit's start, but however long that takes, this share is left for other work. */
    private static final double LEAST_SHARE_BETWEEN = 0.4;

    /** A stream thread's tasks commit together. */
    private static final ThreadLocal<LastCommit> LAST = ThreadLocal.withInitial(LastCommit::new);

    private final ProcessorContext<?, ?> context;
    private final Backlog backlog;
    private final long intervalMillis;
    private final LastCommit last = LAST.get();
    private @Nullable Cancellable timer;

    private static final class LastCommit {
        long time;
        boolean ended;
    }

    CommitPace(ProcessorContext<?, ?> context, Shared shared) {
        this.context = context;
        this.backlog = shared.backlog();
        this.intervalMillis = shared.settings().commitInterval().toMillis();
    }

    void commitSoon() {
        if (timer == null) {
            timer = context.schedule(CHECK_EVERY, PunctuationType.WALL_CLOCK_TIME, now -> check());
            check();
        }
    }

    private void check() {
        long now = System.currentTimeMillis();
        if (!last.ended) {
            long end = Math.min(now, last.time + MAX_COMMIT_MILLIS);
            last.time = Math.max(last.time, end - (long) ((1 - LEAST_SHARE_BETWEEN) * intervalMillis));
            last.ended = true;
        }
        if (Math.abs(now - last.time) >= intervalMillis && !backlog.isFarBehind()) {
            context.commit();
        }
    }

    /** Call it as the task's work is being committed. */
    void committing() {
        last.time = System.currentTimeMillis();
        last.ended = false;
        if (timer != null) {
            timer.cancel();
            timer = null;
        }
    }
}
