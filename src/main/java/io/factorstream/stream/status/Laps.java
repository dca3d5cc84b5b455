package io.factorstream.stream.status;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The versions that dormant users' records may name, oldest first. A lap moves all users to the last of them, however many
 * versions come meanwhile, so that few versions must stay on the topics and no sweep waits for it.
 */
public record Laps(List<Long> versions) {
    /** Before the coordinator has said, as under the first release's: every version is the end of a lap. */
    public static final Laps UNKNOWN = new Laps(List.of());

    /** A released client holds this many versions, and drops the oldest for another. */
    public static final int MOST_VERSIONS = 4;

    /** The version that the present lap leads to. */
    public long target(long served) {
        return versions.isEmpty() ? served : versions.get(versions.size() - 1);
    }

    /** Whether a record that names this version can be left to the laps. */
    public boolean hold(long version) {
        return versions.isEmpty() || versions.contains(version);
    }

    /** Forgets the laps that everyone has passed, and if the last has ended, begins one to the newest version. */
    public Laps next(long republished, long newest) {
        if (versions.isEmpty()) {
            long oldest = Math.min(newest, Math.max(republished, newest - MOST_VERSIONS + 1));
            return new Laps(LongStream.rangeClosed(oldest, newest).boxed().toList());
        }
        long target = target(newest);
        Laps left = new Laps(versions.stream()
                .filter(version -> version >= Math.min(republished, target))
                .toList());
        return republished >= target ? left.turnTo(newest) : left;
    }

    /** Begins a lap to this version, whether or not the last has ended. */
    public Laps turnTo(long newest) {
        List<Long> all = new ArrayList<>(versions);
        all.removeIf(version -> version >= newest);
        all.add(newest);
        return new Laps(List.copyOf(all.subList(Math.max(0, all.size() - MOST_VERSIONS), all.size())));
    }

    /** The versions to leave on the topics: those that records may name, and if there is room, one to roll back to. */
    public Set<Long> kept(long newest, long activeRepublished) {
        Stream<Long> ofLaps = versions.stream().sorted(Comparator.reverseOrder());
        Stream<Long> before = LongStream.iterate(
                        newest - 1, n -> n >= Math.min(newest - 1, activeRepublished), n -> n - 1)
                .boxed();
        return Stream.concat(Stream.of(newest), Stream.concat(ofLaps, before))
                .distinct()
                .limit(MOST_VERSIONS)
                .collect(Collectors.toSet());
    }
}
