package io.factorstream.stream.pacing;

import io.factorstream.wire.Limits;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.producer.Callback;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds this instance's clock against the brokers', which stamp the changelogs' records, and against itself. */
public final class ClockWatch {
    private static final Logger LOG = LoggerFactory.getLogger(ClockWatch.class);
    private static final Duration TOLERATED = Duration.ofMinutes(1);

    /** A little further behind, sound records would be rejected as from the future. Ahead, brokers refuse ours. */
    private static final Duration FATAL = Limits.DEFAULT.future().minusMinutes(5);

    private final LongSupplier wallMillis;
    private final LongSupplier steadyMillis;
    private long origin;
    private volatile @Nullable String problem;

    /** The instance must not go on. */
    public static final class WrongClockException extends IllegalStateException {
        private static final long serialVersionUID = 1;

        WrongClockException(String message) {
            super(message);
        }
    }

    public ClockWatch() {
        this(System::currentTimeMillis, () -> TimeUnit.NANOSECONDS.toMillis(System.nanoTime()));
    }

    ClockWatch(LongSupplier wallMillis, LongSupplier steadyMillis) {
        this.wallMillis = wallMillis;
        this.steadyMillis = steadyMillis;
        this.origin = wallMillis.getAsLong() - steadyMillis.getAsLong();
    }

    /**
     * Until it is interrupted. Kafka's clients time everything by the wall clock, and would wait out a step back. So would
     * any thread that calls one, which is why this needs a thread of its own.
     */
    public void watchForStepBack(Consumer<Throwable> onStep) {
        try {
            while (true) {
                TimeUnit.SECONDS.sleep(1);
                checkForStepBack();
            }
        } catch (WrongClockException e) {
            onStep.accept(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    void checkForStepBack() {
        long steady = steadyMillis.getAsLong();
        long now = wallMillis.getAsLong() - steady;
        // A pause between the two readings would look like a step forward, and the next call like one back.
        if (steadyMillis.getAsLong() - steady > TOLERATED.toMillis() / 2) {
            return;
        }
        long back = origin - now;
        origin = now;
        if (back > TOLERATED.toMillis()) {
            throw new WrongClockException("the clock has been set back by " + minutes(back)
                    + ", for which Kafka's clients would stand still; start the instance again");
        }
    }

    /** For a changelog record that is about to be sent. If the clock is far out, the write fails, and so its transaction. */
    Callback checking(@Nullable Long recordTime, Callback then) {
        long sentAt = wallMillis.getAsLong();
        return (written, failure) -> {
            boolean stamped = failure == null && recordTime != null && written.timestamp() != recordTime;
            then.onCompletion(written, stamped ? compare(sentAt, written.timestamp()) : failure);
        };
    }

    /** The broker read its clock between the sending and now, however long that took. */
    private @Nullable WrongClockException compare(long sentAt, long brokerTime) {
        long ahead = sentAt - brokerTime;
        long error = Math.max(ahead, brokerTime - wallMillis.getAsLong());
        if (error <= TOLERATED.toMillis()) {
            problem = null;
            return null;
        }
        String found = "this instance's clock is " + minutes(error) + (error == ahead ? " ahead of" : " behind")
                + " a broker's; set both by NTP, since the time of a write decides whether it is the latest";
        if (problem == null) {
            LOG.warn("Check the clocks: {}", found);
        }
        problem = found;
        return error > FATAL.toMillis() ? new WrongClockException(found) : null;
    }

    private static String minutes(long millis) {
        return Math.round(millis / 60_000.0) + " min";
    }

    /** As of the last transaction. */
    public Optional<String> problem() {
        return Optional.ofNullable(problem);
    }
}
