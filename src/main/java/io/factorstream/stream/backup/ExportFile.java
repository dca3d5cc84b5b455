package io.factorstream.stream.backup;

import io.factorstream.stream.intake.RestoreNote;
import java.util.Locale;

/** The data files of an export, in the order in which they are restored. */
public enum ExportFile {
    /** First, so that no old record of an erased user is taken while the rest is on its way. */
    ERASURES,
    POSITIONS,
    ROWS,
    /** Ahead of the descriptions, which take their place on the compacted items topic. */
    FIRST_SEEN,
    MERGES,
    ITEMS,
    USERS,
    RATING_RETRACTIONS,
    EVENT_RETRACTIONS,
    RATINGS,
    EVENTS,
    /** Last, because the items topic is compacted: right behind its item's attributes, one might displace them unread. */
    WITHDRAWALS;

    /** Whether its lines are {@link RestoreNote}s. */
    public boolean holdsNotes() {
        return this == POSITIONS || this == ROWS || this == FIRST_SEEN;
    }

    boolean isInFirstFormat() {
        return !holdsNotes() && this != MERGES;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public String fileName() {
        return label() + ".jsonl";
    }
}
