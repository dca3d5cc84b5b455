package io.factorstream.evaluation;

import io.factorstream.model.picks.ActionWeights;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.concurrent.ForkJoinTask;
import java.util.stream.IntStream;

/** One log cut into two. The test part keeps the order of the rows, and the training part that of each user's. */
public record Split(Log training, Log test) {
    /** Holds out rows drawn uniformly. */
    public static Split random(Log log, double testFraction, long seed) {
        int[] order = IntStream.range(0, log.size()).toArray();
        return holdOutEnd(log, IntArrays.shuffle(order, new Random(seed)), testFraction);
    }

    /** Holds out the newest rows, which unless {@code timed} are the last. */
    public static Split temporal(Log log, boolean timed, double testFraction) {
        return holdOutEnd(log, log.timeOrder(timed), testFraction);
    }

    /** Holds out all rows of each user's last item, unless that is their only one. What was only shown is not an item of theirs. */
    public static Split last(Log log, ActionWeights actions) {
        BitSet isTest = new BitSet();
        for (String userId : log.userIds()) {
            int[] rows = log.rowsOf(userId)
                    .filter(row ->
                            log.isRating(row) || actions.weightOf(log.event(row).action()) != 0)
                    .toArray();
            String last = Arrays.stream(rows).reduce((a, b) -> log.timestamp(b) >= log.timestamp(a) ? b : a).stream()
                    .mapToObj(log::itemId)
                    .findAny()
                    .orElse("");
            if (Arrays.stream(rows).anyMatch(row -> !log.itemId(row).equals(last))) {
                log.rowsOf(userId).filter(row -> log.itemId(row).equals(last)).forEach(isTest::set);
            }
        }
        if (isTest.isEmpty()) {
            throw new IllegalArgumentException("--split last needs a user with at least 2 items, and there is none");
        }
        return of(log, isTest);
    }

    private static Split holdOutEnd(Log log, int[] order, double testFraction) {
        if (order.length < 2) {
            throw new IllegalArgumentException("a split needs at least 2 "
                    + (log.ratings().isEmpty() ? "events" : "ratings") + ", and there is " + order.length);
        }
        int held = (int) Math.max(1, Math.min(order.length - 1, Math.round(testFraction * order.length)));
        BitSet isTest = new BitSet();
        Arrays.stream(order, order.length - held, order.length).forEach(isTest::set);
        return of(log, isTest);
    }

    private static Split of(Log log, BitSet isTest) {
        ForkJoinTask<Log> test =
                ForkJoinTask.adapt(() -> log.filter(isTest::get, false)).fork();
        return new Split(log.filter(row -> !isTest.get(row), true), test.join());
    }
}
