package io.factorstream.model.activity;

/** The constants of the two tables of neighbours, which a sweep and the links between sweeps share. */
public final class NeighbourRules {
    /** A history is cut into runs of this many picks, and items count as together within one. */
    public static final int RUN = 100;
    /** Items count as near within this many picks. */
    public static final int STEPS = 10;
    /** What an item taken before another counts, beside one taken after it. */
    public static final double BACKWARD = 0.5;
    /** A user with more picks than this is likely a robot, and only so many of them teach the model. */
    public static final int MOST_PICKS = 2000;
    /** The most neighbours that an item keeps in a table. */
    public static final int LONGEST_ROW = 128;

    /** Keeps two items that one user has taken from looking like a perfect match. */
    private static final double SMOOTHING = 2;

    private NeighbourRules() {}

    /** What a run adds to each of its pairs. A pair in a long run says less, though not in proportion. */
    public static double pairShare(int runLength) {
        return 1 / Math.sqrt(runLength);
    }

    /** An entry is divided by this for both of its items, or the most taken would be everyone's neighbours. */
    public static double damping(int takers) {
        return Math.sqrt(takers + SMOOTHING);
    }
}
