package io.factorstream.fault;

/** What can go wrong. {@link Injector} makes it happen. */
enum Fault {
    KILL_DURING_INGEST,
    KILL_MID_SWEEP,
    KILL_MID_PUBLICATION,
    KILL_COORDINATOR,
    PAUSE_PAST_SESSION,
    SCALE_TO_ONE_AND_BACK,
    KILL_BROKER,
    DELETE_STATE,
    CUT_OFF,
    FULL_DISK,
    WRONG_CLOCK,
    KILL_LEADER,
    ROLL_BROKERS;

    boolean needsSeveralBrokers() {
        return this == KILL_LEADER || this == ROLL_BROKERS;
    }
}
