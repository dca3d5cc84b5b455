package io.factorstream.stream.pacing;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.apache.kafka.common.TopicPartition;

/**
 * Whether this instance's tasks are behind their input. They then put off their background work. Far behind,
 * freshness is lost anyway, so they also trade it for throughput: they commit less often, which coalesces more.
 */
public final class Backlog {
    /** Behind means that a record seen this many samples ago is still waiting. */
    private static final int SAMPLES = 2;

    /** Or that more than this many are, which is about a second's work. */
    private static final long MANY_RECORDS = 20_000;
    /** Fewer than this are caught up with at the usual pace of commits, and longer ones would only add to the delay. */
    private static final long WORTH_BATCHING = 2000;

    /** Over those samples, about 250 a second. */
    private static final long BUSY_RECORDS = 100;
    /** Pressed means that this share of those samples' records is waiting, which is 80 ms of input. */
    private static final double PRESSING_SHARE = 0.2;
    /** A sample catches only some stalls, so one counts for this many. */
    private static final int PRESSED_SAMPLES = 5;
    /** Background work counts this many times over while the instance is behind. */
    private static final double BACKGROUND_PENALTY = 5;

    /** And this many times while nothing arrives and no sweep runs. */
    private static final double IDLE_DISCOUNT = 1.0 / 3;

    private static final double MOVE_PENALTY = 2;

    private final Map<TopicPartition, Long> handled = new ConcurrentHashMap<>();
    private final Deque<Map<TopicPartition, Long>> ends = new ArrayDeque<>();
    private volatile boolean behind;
    private volatile boolean farBehind;
    private volatile int pressedFor;
    /** The records that came over the last samples, or −1 before there are enough of those. */
    private volatile long arrived = -1;

    /** A task has handled all before this offset, committed or not. */
    public void handled(String topic, int partition, long offset) {
        handled.put(new TopicPartition(topic, partition), offset);
    }

    /** The task that read these partitions has left this instance. */
    public void forget(Predicate<TopicPartition> partitions) {
        handled.keySet().removeIf(partitions);
    }

    /** Takes the inputs' end offsets at a steady pace, from one thread. */
    public void sample(Map<TopicPartition, Long> latest, ToLongFunction<TopicPartition> committed) {
        ends.add(latest);
        Map<TopicPartition, Long> earlier = ends.size() > SAMPLES ? ends.remove() : Map.of();
        arrived = earlier.isEmpty() ? -1 : total(latest) - total(earlier);
        long waiting = waiting(latest, committed);
        behind = waiting(earlier, committed) > 0 || waiting > MANY_RECORDS;
        farBehind = behind && waiting > WORTH_BATCHING;
        boolean pressing = isBusy() && (double) waiting > PRESSING_SHARE * (double) arrived;
        pressedFor = pressing ? PRESSED_SAMPLES : Math.max(0, pressedFor - 1);
    }

    private static long total(Map<TopicPartition, Long> offsets) {
        return offsets.values().stream().mapToLong(Long::longValue).sum();
    }

    private long waiting(Map<TopicPartition, Long> before, ToLongFunction<TopicPartition> committed) {
        long records = 0;
        for (Map.Entry<TopicPartition, Long> task : handled.entrySet()) {
            long position = Math.max(task.getValue(), committed.applyAsLong(task.getKey()));
            records += Math.max(0, before.getOrDefault(task.getKey(), 0L) - position);
        }
        return records;
    }

    public boolean isBehind() {
        return behind;
    }

    /** Whether arrivals have had to wait lately, so that other work should give way before a backlog forms. */
    public boolean isPressed() {
        return behind || pressedFor > 0;
    }

    public boolean isFarBehind() {
        return farBehind;
    }

    /** Whether events flow fast enough to need a core. */
    boolean isBusy() {
        return arrived >= BUSY_RECORDS;
    }

    /** What background work of this cost is charged. */
    public double charge(double cost) {
        return behind ? BACKGROUND_PENALTY * cost : cost;
    }

    /** What moving a user on their arrival is charged. It goes on under any load, since it must be done some time. */
    public double chargeMove(long nanos) {
        return (pressedFor > 0 && !farBehind ? MOVE_PENALTY : 1) * (double) nanos;
    }

    /** What background work that took this long is charged. Arrivals and a sweep together leave little for it. */
    double chargeTime(long nanos, boolean sweeping) {
        if ((sweeping && isBusy()) || pressedFor > 0) {
            return BACKGROUND_PENALTY * (double) nanos;
        }
        return charge((double) nanos) * (arrived == 0 && !behind && !sweeping ? IDLE_DISCOUNT : 1);
    }
}
