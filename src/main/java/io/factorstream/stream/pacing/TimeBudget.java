package io.factorstream.stream.pacing;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;

/** The shares of an instance's time that its tasks may spend on other work than arrivals. Thread-safe. */
public final class TimeBudget {
    /** Nanoseconds of each second, over all of the instance's tasks. */
    private static final double SEARCH_ON_ARRIVAL_SHARE = 0.15e9;

    private static final double MOVE_ON_ARRIVAL_SHARE = 0.15e9;
    private static final double BACKGROUND_SHARE = 0.2e9;
    private static final double BURST_NANOS = 20e6;

    private final Backlog backlog;
    private final BooleanSupplier sweeping;
    private final Allowance searchTime = new Allowance(SEARCH_ON_ARRIVAL_SHARE, BURST_NANOS / 2);
    private final Allowance moveTime = new Allowance(MOVE_ON_ARRIVAL_SHARE, BURST_NANOS / 2);
    private final Allowance backgroundTime = new Allowance(BACKGROUND_SHARE, BURST_NANOS);
    private final Allowance republishing;
    private final Set<Object> urgentTasks = ConcurrentHashMap.newKeySet();

    public TimeBudget(Backlog backlog, BooleanSupplier sweeping, int republishRate) {
        this.backlog = backlog;
        this.sweeping = sweeping;
        this.republishing = new Allowance(republishRate, Math.max(1, republishRate / 10.0));
    }

    public Backlog backlog() {
        return backlog;
    }

    /** In nanoseconds. */
    public Allowance searchTime() {
        return searchTime;
    }

    /** In nanoseconds, for bringing users to a new version as their events arrive. */
    public Allowance moveTime() {
        return moveTime;
    }

    /** In users. */
    public Allowance republishing() {
        return republishing;
    }

    /** The tasks share the time, so one's slow work must wait for another's urgent work. */
    public void setUrgent(Object task, boolean urgent) {
        if (urgent) {
            urgentTasks.add(task);
        } else {
            urgentTasks.remove(task);
        }
    }

    public boolean isAnyUrgent() {
        return !urgentTasks.isEmpty();
    }

    public boolean hasBackgroundTime() {
        return backgroundTime.isOpen();
    }

    /** {@code start} is the work's {@link System#nanoTime()}. */
    public void spendBackgroundTimeSince(long start) {
        backgroundTime.spend(backlog.chargeTime(System.nanoTime() - start, sweeping.getAsBoolean()));
    }
}
