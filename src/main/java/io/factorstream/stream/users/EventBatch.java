package io.factorstream.stream.users;

import io.factorstream.model.posterior.Prediction;
import io.factorstream.stream.intake.RoutedEvent;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.wire.Event;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A user task's events that wait for the end of their transaction. They are applied user by user, in the stores' order,
 * so each user is read and written once and neighbours find their blocks in the cache.
 */
final class EventBatch {
    private final List<Entry> entries = new ArrayList<>();

    /** An event, and what was predicted for it if it is a rating that counts towards the live accuracy. */
    static final class Entry {
        final RoutedEvent routed;
        final String userId;
        boolean scored;

        /** False for what a merge repeats, which was counted when it first came. */
        boolean isInput = true;

        @Nullable
        Prediction prediction;

        private Entry(RoutedEvent routed) {
            this.routed = routed;
            this.userId = routed.owner();
        }

        static Entry ofMerge(RoutedEvent routed) {
            Entry entry = new Entry(routed);
            entry.isInput = false;
            return entry;
        }
    }

    void add(RoutedEvent event) {
        entries.add(new Entry(event));
    }

    int size() {
        return entries.size();
    }

    /** Hands over each user's events in order of arrival, then scores the ratings in that order too. */
    void drain(Consumer<List<Entry>> ofOneUser, TaskCounters counters) {
        List<Entry> latest = entries.subList(Math.max(0, size() - TaskCounters.SCORES_THAT_COUNT), size());
        latest.forEach(entry -> entry.scored = true);
        List<Entry> sorted = new ArrayList<>(entries);
        sorted.sort(Comparator.comparing(entry -> entry.userId));
        int from = 0;
        for (int to = 1; to <= sorted.size(); to++) {
            if (to == sorted.size() || !sorted.get(to).userId.equals(sorted.get(from).userId)) {
                ofOneUser.accept(sorted.subList(from, to));
                from = to;
            }
        }
        for (Entry entry : latest) {
            if (entry.prediction != null && entry.routed.event() instanceof Event.Rate rate) {
                counters.score(entry.prediction, rate.rating().value());
            }
        }
        entries.clear();
    }
}
